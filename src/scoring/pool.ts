import { availableParallelism } from 'node:os';
import { allocate } from '../features/matrix.js';
import { Threads } from '../files/threads.js';
import type { Scorer } from '../model/scorer.js';
import type { PackedChunk } from '../reviews/packed-chunk.js';
import { runChunkTask } from './chunk-tasks.js';
import type { ChunkOptions, ChunkResult, ChunkTask } from './chunk-tasks.js';
import type { ScoringTasks } from './worker.js';

/** Less input than this is scored before threads could start. */
const SMALL_CHUNK_BYTES = 512 * 1024;
const BYTES_AHEAD_A_THREAD = 10 * 1024 * 1024;
const MOST_PENDING = 10;

/** Scores chunks on worker threads, which start when they are first needed. */
export class ScoringPool {
  private started?: Promise<{ threads: Threads<ScoringTasks>; model: Uint8Array }>;

  constructor(
    private readonly scorer: Scorer,
    private readonly count = availableParallelism(),
  ) {}

  async run<Task extends ChunkTask>(
    task: Task,
    chunk: PackedChunk,
    options: ChunkOptions,
  ): Promise<ChunkResult<Task>> {
    const { threads, model } = await (this.started ??= this.start());
    return (await threads.run('run', { model, task, chunk, options })) as ChunkResult<Task>;
  }

  /** The result of each chunk, in order. Only a few chunks are held at a time. */
  async *map<Task extends ChunkTask>(
    task: Task,
    chunks: AsyncIterable<PackedChunk>,
    options: ChunkOptions,
  ): AsyncGenerator<ChunkResult<Task>> {
    const pending: Promise<ChunkResult<Task>>[] = [];
    try {
      for await (const chunk of chunks) {
        const bytes = chunk.texts?.lines.length ?? chunk.rows.length;
        if (!this.started && bytes < SMALL_CHUNK_BYTES && !options.explain) {
          yield runChunkTask(task, this.scorer, chunk, options);
          continue;
        }
        const result = this.run(task, chunk, options);
        // A failure is met when its turn comes.
        result.catch(() => undefined);
        if (
          (pending.push(result) - 1) * bytes > BYTES_AHEAD_A_THREAD * this.count ||
          pending.length > MOST_PENDING * this.count
        )
          yield* pending.splice(0, 1);
      }
      yield* pending;
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await (await this.started)?.threads.close();
  }

  private async start(): Promise<{ threads: Threads<ScoringTasks>; model: Uint8Array }> {
    const threads = await Threads.start<ScoringTasks>('scoring/worker.js', this.count);
    const bytes = this.scorer.toBytes();
    const model = allocate(Uint8Array, bytes.length, true);
    model.set(bytes);
    return { threads, model };
  }
}
