export { HelpfulError } from './errors.js';
export { train } from './experiment/train.js';
export { evaluate } from './scoring/evaluate.js';
export { loadModel, saveModel } from './scoring/load.js';
export { score } from './scoring/score.js';

export type { Evaluation } from './evaluation/evaluation.js';
export type { Training, TrainOptions, TrainReport } from './experiment/train.js';
export type { Explanation } from './model/explain.js';
export type { Model, ModelInfo, NewReview, Score, ScoreOptions } from './model/model.js';
export type { Prediction } from './scoring/chunk-tasks.js';
export type { EvaluateOptions, EvaluateReport } from './scoring/evaluate.js';
export type { ScoreFilesOptions } from './scoring/score.js';
