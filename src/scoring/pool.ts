import { statSync } from 'node:fs';
import { buffersOf, unpackRows } from '../engine/row-chunk.js';
import type { RowChunk } from '../engine/row-chunk.js';
import { allocate } from '../math/matrix.js';
import { inOrder, WorkerPool } from '../system/worker-pool.js';
import type { PoolOptions } from '../system/worker-pool.js';
import type { Scorer } from '../model/scorer.js';
import { usableCores } from '../system/limits.js';
import { runChunkTask } from './chunk-tasks.js';
import type { ChunkOptions, ChunkResult, ChunkReview, ChunkTask } from './chunk-tasks.js';
import type { ScoringTasks } from './worker.js';

/** Fewer reviews than this are scored before threads could start. */
const FEW_ROWS = 1000;
const LARGE_FILE_BYTES = 4 * 1024 * 1024;
/** Enough to keep the threads busy while DuckDB reads its next part. */
const CHUNKS_AHEAD_A_THREAD = 3;

interface Started {
  threads: WorkerPool<ScoringTasks>;
  model: Uint8Array;
}

/** Scores chunks on worker threads, which start when they are first needed. */
export class ScoringPool {
  private started?: Promise<Started>;

  constructor(
    private readonly scorer: Scorer,
    private readonly options: PoolOptions = {},
  ) {}

  /** The chunk is used up. */
  async run<Task extends ChunkTask>(
    task: Task,
    chunk: RowChunk | ChunkReview[],
    options: ChunkOptions,
  ): Promise<ChunkResult<Task>> {
    const { threads, model } = await (this.started ??= this.start());
    const spent = Array.isArray(chunk) ? [] : buffersOf(chunk);
    return (await threads.run('run', { model, task, chunk, options }, spent)) as ChunkResult<Task>;
  }

  /** The result of each chunk of the files, in order. Only a few chunks are held at a time. */
  async *map<Task extends ChunkTask>(
    task: Task,
    files: readonly string[],
    chunks: AsyncIterable<RowChunk>,
    options: ChunkOptions,
  ): AsyncGenerator<ChunkResult<Task>> {
    try {
      // The threads then load while the first file is being recognised.
      if (files.some(isLarge)) await (this.started ??= this.start());
      yield* inOrder(
        chunks,
        CHUNKS_AHEAD_A_THREAD * (this.options.threads ?? usableCores()),
        async (chunk) =>
          this.started || chunk.rows.length >= FEW_ROWS || options.explain
            ? this.run(task, chunk, options)
            : runChunkTask(task, this.scorer, unpackRows(chunk), options),
      );
    } finally {
      await this.close();
    }
  }

  async close(): Promise<void> {
    await (await this.started)?.threads.close();
  }

  private async start(): Promise<Started> {
    // With its next tasks at hand, a thread never waits for this one to hand it over.
    const threads = await WorkerPool.start<ScoringTasks>(
      'scoring/worker.js',
      this.options,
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
