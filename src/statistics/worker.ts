import type { RowChunk } from '../engine/row-chunk.js';
import { serveTasks } from '../system/worker-pool.js';
import { ChunkCounter } from './words/counts.js';
import type { CountingRules, WordCounts } from './words/counts.js';

/** A pool counts by one set of rules. */
let counter: Promise<ChunkCounter> | undefined;

const tasks = {
  async count({
    chunks,
    rules,
  }: {
    chunks: RowChunk[];
    rules: CountingRules;
  }): Promise<WordCounts> {
    return (await (counter ??= ChunkCounter.create(rules))).count(chunks);
  },
};

export type WordTasks = typeof tasks;

export default serveTasks(tasks);
