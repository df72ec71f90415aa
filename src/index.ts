export { HelpfulError } from './common/errors.js';
export {
  books,
  evaluate,
  keywords,
  profile,
  rank,
  score,
  train,
  transfer,
  tune,
  vine,
  words,
} from './library/jobs.js';
export { loadModel, saveModel } from './system/load-model.js';

export type { Evaluation } from './evaluation/evaluation.js';
export type { ExperimentOptions } from './experiment/options.js';
export type { Training, TrainReport } from './experiment/train.js';
export type { TransferReport } from './experiment/transfer.js';
export type { TuneOptions, TuneReport } from './experiment/tune.js';
export type { Inputs } from './features/settings.js';
export type { Reviews } from './library/arguments.js';
export type { TrainOptions } from './library/jobs.js';
export type { Bucket, LabelKind, Labelling } from './model/buckets.js';
export type { Explanation } from './model/explain.js';
export type {
  Model,
  ModelInfo,
  NewReview,
  Scorable,
  Score,
  ScoreOptions,
  Signs,
} from './model/model.js';
export type { Prediction } from './scoring/chunk-tasks.js';
export type { EvaluateOptions, EvaluateReport } from './scoring/evaluate.js';
export type { KeywordsOptions, KeywordsReport } from './experiment/keywords/keywords.js';
export type { RankOptions, RankReport } from './scoring/rank.js';
export type { ScoreFilesOptions } from './scoring/score.js';
export type { BooksOptions, BooksReport } from './statistics/books.js';
export type { ProfileReport } from './statistics/profile.js';
export type { StatisticsOptions } from './engine/scan.js';
export type { VineOptions, VineReport } from './statistics/vine/vine.js';
export type { ReviewSentiment } from './statistics/words/counts.js';
export type { WordsReport } from './statistics/words/totals.js';
export type { WordsOptions } from './statistics/words/words.js';
export type { Ordering, RankedProduct, RankOrder } from './scoring/ranker.js';
