import { readFile, writeFile } from 'node:fs/promises';
import { deserialize, serialize } from 'node:v8';
import { RepeatFilter } from '../../engine/repeats.js';
import { buffersOf } from '../../engine/row-chunk.js';
import type { RowChunk } from '../../engine/row-chunk.js';
import { accessing } from '../../system/file-error.js';
import type { WorkingFolder } from '../../system/temporary.js';
import { inOrder, WorkerPool } from '../../system/worker-pool.js';
import type { PoolOptions } from '../../system/worker-pool.js';
import { sum } from '../../math/sum.js';
import { usableCores } from '../../system/limits.js';
import { ChunkCounter } from './counts.js';
import type { CountingRules, WordCounts } from './counts.js';
import type { WordTasks } from '../worker.js';

type Tasks = AsyncIterable<RowChunk[]>;

/** The more reviews a thread counts together, the fewer terms there are to merge. */
const ROWS_A_TASK = 12_000;

const rowsIn = (chunks: RowChunk[]): number => sum(chunks.map(({ rows }) => rows.length));

/** Groups chunks into tasks, and marks the repeats of those that have a `repeatKey`. */
export async function* tasksOf(chunks: AsyncIterable<RowChunk>): Tasks {
  const repeats = new RepeatFilter();
  const task: RowChunk[] = [];
  for await (const chunk of chunks) {
    const { columns } = chunk;
    if ('repeatKey' in columns)
      columns.isRepeat = columns.repeatKey.map((key) => !repeats.isNew(key as number | null));
    task.push(chunk);
    if (rowsIn(task) >= ROWS_A_TASK) yield task.splice(0);
  }
  if (task.length > 0) yield task;
}

/** The tasks twice over, by way of working files, since a pipe or a cursor gives them only once. */
export function twice(tasks: Tasks, workingFolder: WorkingFolder): [Tasks, Tasks] {
  const paths: string[] = [];
  async function* first(): Tasks {
    for await (const task of tasks) {
      const path = workingFolder.newPath();
      await accessing('write', path, () => writeFile(path, serialize(task)));
      paths.push(path);
      yield task;
    }
  }
  async function* second(): Tasks {
    for (const path of paths) {
      const task = deserialize(await readFile(path)) as RowChunk[];
      // Each chunk needs buffers of its own, to be handed to a thread.
      yield task.map((chunk) => ({
        ...chunk,
        texts: chunk.texts && {
          bytes: new Uint8Array(chunk.texts.bytes),
          ends: chunk.texts.ends.slice(),
        },
      }));
    }
  }
  return [first(), second()];
}

/** Each task's counts, in order, from all cores. */
export async function* countTasks(
  tasks: Tasks,
  rules: CountingRules,
  options: PoolOptions,
): AsyncGenerator<WordCounts> {
  let started: Promise<WorkerPool<WordTasks>> | undefined;
  try {
    yield* inOrder(tasks, (options.threads ?? usableCores()) + 1, async (chunks) => {
      // A file of one task is counted before threads could start.
      if (!started && rowsIn(chunks) < ROWS_A_TASK)
        return (await ChunkCounter.create(rules)).count(chunks);
      const threads = await (started ??= WorkerPool.start('statistics/worker.js', options, 2));
      return threads.run('count', { chunks, rules }, chunks.flatMap(buffersOf));
    });
  } finally {
    await (await started)?.close();
  }
}
