import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import { HelpfulError } from '../common/errors.js';
import { usableCores } from './limits.js';
import { packagePath } from './package.js';

type Task = (input: never) => unknown;
type Input<T> = T extends (input: infer Given) => unknown ? Given : never;
type Output<T> = T extends (input: never) => infer Result ? Awaited<Result> : never;

/** Errors lose their class between threads, so ours cross as data. */
type Outcome<Result> = { result: Result } | { problem: string; fix: string };

/** The default export of a worker's module: it runs the named task. */
export function serveTasks(
  tasks: Record<string, Task>,
): (call: { task: string; input: never }) => Promise<Outcome<unknown>> {
  return async ({ task, input }) => {
    try {
      return { result: await tasks[task](input) };
    } catch (error) {
      if (!(error instanceof HelpfulError)) throw error;
      const lines = error.message.split('\n');
      return { fix: lines.pop() ?? '', problem: lines.join('\n') };
    }
  };
}

export interface PoolOptions {
  threads?: number;
  signal?: AbortSignal;
}

/** A pool of worker threads that run the tasks of one module. */
export class WorkerPool<Tasks extends Record<string, Task>> {
  private closing?: Promise<void>;
  private readonly stop = (): void => void this.close();

  private constructor(
    private readonly pool: Piscina,
    readonly count: number,
    private readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener('abort', this.stop);
  }

  /** `module` is a path under dist/. */
  static async start<Tasks extends Record<string, Task>>(
    module: string,
    { threads: count = usableCores(), signal }: PoolOptions,
    tasksAThread = 1,
  ): Promise<WorkerPool<Tasks>> {
    const { Piscina } = await import('piscina');
    const filename = pathToFileURL(packagePath(`dist/${module}`)).href;
    // The parent's flags, such as --input-type, can be wrong for a worker.
    const pool = new Piscina({
      filename,
      minThreads: count,
      maxThreads: count,
      concurrentTasksPerWorker: tasksAThread,
      execArgv: [],
      recordTiming: false,
    });
    return new WorkerPool(pool, count, signal);
  }

  /** The buffers behind the input's `spent` bytes are moved to the thread rather than copied. */
  async run<Name extends keyof Tasks>(
    task: Name,
    input: Input<Tasks[Name]>,
    spent: readonly Uint8Array[] = [],
  ): Promise<Output<Tasks[Name]>> {
    this.signal?.throwIfAborted();
    // Small buffers are slices of a pool that Node shares among them.
    const transferList = spent
      .filter(({ length }) => length > Buffer.poolSize)
      .map(({ buffer }) => buffer as ArrayBuffer);
    const outcome = (await this.pool.run({ task, input }, { transferList })) as Outcome<
      Output<Tasks[Name]>
    >;
    if ('result' in outcome) return outcome.result;
    throw new HelpfulError(outcome.problem, outcome.fix);
  }

  /** Running tasks are stopped, and reject. */
  async close(): Promise<void> {
    this.signal?.removeEventListener('abort', this.stop);
    await (this.closing ??= this.pool.destroy());
  }
}

/** The results of tasks in their order, with up to `ahead` of them running meanwhile. */
export async function* inOrder<Item, Result>(
  items: AsyncIterable<Item>,
  ahead: number,
  run: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const pending: Promise<Result>[] = [];
  for await (const item of items) {
    const result = run(item);
    // A failure is met when its turn comes.
    result.catch(() => undefined);
    if (pending.push(result) > ahead) yield* pending.splice(0, 1);
  }
  yield* pending;
}
