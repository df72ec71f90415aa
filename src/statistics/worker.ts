import type { RowChunk } from '../engine/row-chunk.js';
import { serveTasks } from '../files/threads.js';
import { ChunkCounter } from './word-counts.js';
import type { WordCounts } from './word-counts.js';

let counter: Promise<ChunkCounter> | undefined;

const tasks = {
  count: async ({
    chunks,
    stopWords,
  }: {
    chunks: RowChunk[];
    stopWords: string[];
  }): Promise<WordCounts> => (await (counter ??= ChunkCounter.create(stopWords))).count(chunks),
};

export type WordTasks = typeof tasks;

export default serveTasks(tasks);
