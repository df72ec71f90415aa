import { WorkingFolder } from '../../system/temporary.js';
import { WorkerPool } from '../../system/worker-pool.js';
import type { Observer } from '../../common/observer.js';
import type { TrainingPool } from '../worker.js';

/** What every step of training works with. */
export interface TrainingContext extends Observer {
  threads: TrainingPool;
  seed: number;
  /** For the sampled texts of files that can't give them again. */
  workingFolder: WorkingFolder;
  /** For a small model that stands in for a large one: the number of rows that the large one has. */
  standsInFor?: number;
}

/** The threads start at once, and so load their code while the files are being read. */
export async function withTrainingContext<T>(
  options: Observer & { threads?: number },
  seed: number,
  work: (context: TrainingContext) => Promise<T>,
): Promise<T> {
  const workingFolder = new WorkingFolder();
  const threads: TrainingPool = await WorkerPool.start('experiment/worker.js', options);
  try {
    return await work({
      threads,
      seed,
      workingFolder,
      onProgress: options.onProgress,
      onWarning: options.onWarning,
    });
  } finally {
    await threads.close();
    workingFolder.remove();
  }
}

/** Waits for all the tasks, and reports as each ends. */
export function tracked<T>(
  { onProgress }: Observer,
  stage: string,
  tasks: Promise<T>[],
): Promise<T[]> {
  let finished = 0;
  onProgress?.({ stage, done: 0 });
  return Promise.all(
    tasks.map(async (task) => {
      const result = await task;
      onProgress?.({ stage, done: ++finished / tasks.length });
      return result;
    }),
  );
}

/** The same context, with `name` in front of each stage that it reports. */
export function named(context: TrainingContext, name: string): TrainingContext {
  return {
    ...context,
    onProgress: ({ stage, done }) => context.onProgress?.({ stage: `${name}: ${stage}`, done }),
  };
}
