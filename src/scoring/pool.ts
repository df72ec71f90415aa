import { statSync } from 'node:fs';
import { allocate } from '../features/matrix.js';
import { Threads } from '../files/threads.js';
import type { Scorer } from '../model/scorer.js';
import { bytesIn } from '../reviews/packed-chunk.js';
import { usableCores } from '../system/limits.js';
import { runChunkTask } from './chunk-tasks.js';
import type { ChunkFor, ChunkOptions, ChunkResult, ChunkTask } from './chunk-tasks.js';
import type { ScoringTasks } from './worker.js';

/** Less input than this is scored before threads could start. */
const SMALL_CHUNK_BYTES = 512 * 1024;
const LARGE_FILE_BYTES = 4 * 1024 * 1024;
/** Enough to keep the threads busy while DuckDB reads its next part. */
const CHUNKS_AHEAD_A_THREAD = 6;

interface Started {
  threads: Threads<ScoringTasks>;
  model: Uint8Array;
}

/** Scores chunks on worker threads, which start when they are first needed. */
export class ScoringPool {
  private started?: Promise<Started>;

  constructor(
    private readonly scorer: Scorer,
    private readonly count = usableCores(),
  ) {}

  /** The chunk is used up. */
  async run<Task extends ChunkTask>(
    task: Task,
    chunk: ChunkFor<Task>,
    options: ChunkOptions,
  ): Promise<ChunkResult<Task>> {
    const { threads, model } = await (this.started ??= this.start());
    return (await threads.run('run', { model, task, chunk, options }, [
      bytesIn(chunk),
    ])) as ChunkResult<Task>;
  }

  /** The result of each chunk of the files, in order. Only a few chunks are held at a time. */
  async *map<Task extends ChunkTask>(
    task: Task,
    files: readonly string[],
    chunks: AsyncIterable<ChunkFor<Task>>,
    options: ChunkOptions,
  ): AsyncGenerator<ChunkResult<Task>> {
    const pending: Promise<ChunkResult<Task>>[] = [];
    try {
      // The threads then load while the first file is being recognised.
      if (files.some(isLarge)) await (this.started ??= this.start());
      for await (const chunk of chunks) {
        if (!this.started && bytesIn(chunk).length < SMALL_CHUNK_BYTES && !options.explain) {
          yield runChunkTask(task, this.scorer, chunk, options);
          continue;
        }
        const result = this.run(task, chunk, options);
        // A failure is met when its turn comes.
        result.catch(() => undefined);
        if (pending.push(result) > CHUNKS_AHEAD_A_THREAD * this.count) yield* pending.splice(0, 1);
      }
      yield* pending;
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await (await this.started)?.threads.close();
  }

  private async start(): Promise<Started> {
    // With its next tasks at hand, a thread never waits for this one to hand it over.
    const threads = await Threads.start<ScoringTasks>(
      'scoring/worker.js',
      this.count,
      CHUNKS_AHEAD_A_THREAD,
    );
    const bytes = this.scorer.toBytes();
    const model = allocate(Uint8Array, bytes.length, true);
    model.set(bytes);
    return { threads, model };
  }
}

function isLarge(path: string): boolean {
  try {
    return statSync(path).size >= LARGE_FILE_BYTES;
  } catch {
    return false;
  }
}
