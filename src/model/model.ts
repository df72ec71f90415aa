import type { ReviewInput } from '../features/groups.js';
import type { Inputs } from '../features/settings.js';
import type { Bucket, LabelKind } from './buckets.js';
import type { Explanation } from './explain.js';

/** A review to score. Only the text is needed. */
export interface NewReview extends ReviewInput {
  id?: string | null;
}

export interface ScoreOptions {
  /** Add the words and traits that moved the score. */
  explain?: boolean;
  /** Give probabilities under the buckets' natural shares, not the even ones of training. */
  natural?: boolean;
}

export interface Score {
  /** The review's own id, or else its number in the input, from 1. */
  id: string;
  productId?: string;
  /** The likeliest bucket, and its name. */
  bucket: number;
  label: string;
  /** By bucket. */
  probabilities: number[];
  /** The expected share of helpful votes; for an upvote model, the expected bucket from 0 to 1. */
  score: number;
  /** Set when the model knows few of the words, so that the score means little. */
  warning?: string;
  explanation?: Explanation;
}

export interface ModelInfo {
  recipe: string;
  trainer: string;
  seed: number;
  trainingRows: number;
  inputs: Inputs;
  /** The fields of a review that it reads. */
  fields: string[];
  labelKind: LabelKind;
  buckets: (Bucket & { naturalShare: number })[];
}

/**
 * A trained pipeline.
 *
 * @example
 * const { label, probabilities } = model.score({ text: 'The hinge cracked in May.', stars: 2 });
 */
export interface Model {
  readonly info: ModelInfo;
  score(review: string | NewReview, options?: ScoreOptions): Score;
  /** The same as `score` for each, but faster. */
  scoreAll(reviews: readonly (string | NewReview)[], options?: ScoreOptions): Score[];
  /** The contents of its model file. */
  toBytes(): Uint8Array;
}
