import { serveTasks } from '../files/threads.js';
import { Scorer } from '../model/scorer.js';
import type { PackedChunk } from '../reviews/packed-chunk.js';
import { runChunkTask } from './chunk-tasks.js';
import type { ChunkOptions, ChunkTask } from './chunk-tasks.js';

/** A pool serves one model, so each thread loads it once. */
let scorer: Promise<Scorer> | undefined;

const tasks = {
  async run(call: {
    model: Uint8Array;
    task: ChunkTask;
    chunk: PackedChunk;
    options: ChunkOptions;
  }): Promise<unknown> {
    scorer ??= Scorer.fromBytes(call.model);
    return runChunkTask(call.task, await scorer, call.chunk, call.options);
  },
};

export type ScoringTasks = typeof tasks;

export default serveTasks(tasks);
