import { Scratch } from '../../system/temporary.js';
import { Threads } from '../../system/worker-pool.js';
import type { Observer } from '../../common/observer.js';
import type { TrainingThreads } from '../worker.js';

/** What every step of training works with. */
export interface Workshop extends Observer {
  threads: TrainingThreads;
  seed: number;
  /** For the sampled texts of files that can't give them again. */
  scratch: Scratch;
}

/** The threads start at once, and so load their code while the files are being read. */
export async function withWorkshop<T>(
  options: Observer & { threads?: number },
  seed: number,
  work: (workshop: Workshop) => Promise<T>,
): Promise<T> {
  const scratch = new Scratch();
  const threads: TrainingThreads = await Threads.start('experiment/worker.js', options);
  try {
    return await work({
      threads,
      seed,
      scratch,
      onProgress: options.onProgress,
      onWarning: options.onWarning,
    });
  } finally {
    await threads.close();
    scratch.remove();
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

/** The same workshop, with `name` in front of each stage that it reports. */
export function named(workshop: Workshop, name: string): Workshop {
  return {
    ...workshop,
    onProgress: ({ stage, done }) => workshop.onProgress?.({ stage: `${name}: ${stage}`, done }),
  };
}
