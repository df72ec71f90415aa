import { permutationImportance } from '../evaluation/importance.js';
import type { Facts } from '../features/facts.js';
import { fitHistory } from '../features/fit-history.js';
import type { SparseMatrix } from '../math/matrix.js';
import type { Outcomes } from '../features/outcomes.js';
import type { Features } from '../features/projection.js';
import { fitTopics } from '../features/text/topics.js';
import { serveTasks } from '../system/worker-pool.js';
import type { WorkerPool } from '../system/worker-pool.js';
import { fitFlags } from '../trainers/flags.js';
import { fitStack } from '../trainers/stack.js';
import { fit, predictRows, validate, validateOn } from './fitting/fit-tasks.js';
import {
  vectorizeRows,
  findKeywords,
  listWords,
  needsCharacters,
  readExcerpts,
} from './fitting/text-tasks.js';

const tasks = {
  vectorizeRows,
  listWords,
  findKeywords,
  fit,
  predictRows,
  validate,
  validateOn,
  permutationImportance,
  readExcerpts,
  needsCharacters,
  fitStack: (task: { features: Features; outcomes: Outcomes; lengths: number[] }) =>
    fitStack(task.features, task.outcomes, task.lengths),
  fitFlags: (task: { features: Features; outcomes: Outcomes; hasStack: boolean }) =>
    fitFlags(task.features, task.outcomes.flags, task.hasStack),
  fitTopics: (task: { terms: SparseMatrix; topics: number; seed: number }) =>
    fitTopics(task.terms, task.topics, task.seed),
  fitHistory: (task: { facts: Facts; shown: Facts; outcomes: Outcomes; byTime: boolean }) =>
    fitHistory(task.facts, task.shown, task.outcomes, task.byTime),
};

export type TrainingPool = WorkerPool<typeof tasks>;

export default serveTasks(tasks);
