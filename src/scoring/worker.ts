import { unpackRows } from '../engine/row-chunk.js';
import type { RowChunk } from '../engine/row-chunk.js';
import { serveTasks } from '../system/worker-pool.js';
import { Scorer } from '../model/scorer.js';
import { runChunkTask } from './chunk-tasks.js';
import type { ChunkOptions, ChunkReview, ChunkTask } from './chunk-tasks.js';

/** A pool serves one model, so each thread loads it once. */
let scorer: Promise<Scorer> | undefined;

const tasks = {
  async run(call: {
    model: Uint8Array;
    task: ChunkTask;
    chunk: RowChunk | ChunkReview[];
    options: ChunkOptions;
  }): Promise<unknown> {
    scorer ??= Scorer.fromBytes(call.model);
    const reviews = Array.isArray(call.chunk) ? call.chunk : unpackRows<ChunkReview>(call.chunk);
    return runChunkTask(call.task, await scorer, reviews, call.options);
  },
};

export type ScoringTasks = typeof tasks;

export default serveTasks(tasks);
