import type { ReviewInput } from '../features/groups.js';
import type { Inputs } from '../features/settings.js';
import type { Bucket, LabelKind } from './buckets.js';
import type { Explanation } from './explain.js';

/** A review to score. Only the text is needed. */
export interface NewReview extends ReviewInput {
  id?: string | null;
  /** Values for the model's own `columns`. They are also found among the review's other keys. */
  columns?: Readonly<Record<string, unknown>>;
}

/** A text alone, or an object whose keys may also be a file's names for the fields, such as `rating`. */
export type Scorable = string | NewReview | object;

export interface ScoreOptions {
  /** Add tips, the sentences that carry the substance, and what moved the score. */
  explain?: boolean;
  /** Give probabilities under the buckets' natural shares, not the even ones of training. */
  natural?: boolean;
}

/** The probability that a review does each of these. */
export interface Signs {
  /** Says how, where or for how long the writer used the product. */
  use: number;
  /** Has measurements, named features, or what exactly happened. */
  specifics: number;
  /** Gives both a strength and a weakness. */
  balance: number;
  /** Compares the product with another, or with an earlier version. */
  comparison: number;
  /** Says whom or what it suits, or gives a tip. */
  advice: number;
  /** Is mostly about something else, such as the delivery. */
  offProduct: number;
  /** Is mostly a rant, or abuse. */
  rant: number;
}

/** `usefulness`, `substance`, `signs` and `tips` come from a model that `ratesSubstance`. */
export interface Score {
  /** The review's own id, or else its number in the input, from 1. */
  id: string;
  productId?: string;
  /** The one number to order reviews by, from 0 to 1: a blend of `substance` and `score`. */
  usefulness?: number;
  /** How much the review tells a shopper, whatever its verdict, from 0 to 1. */
  substance?: number;
  signs?: Signs;
  /** With `explain`: up to three things that the writer could add. */
  tips?: string[];
  /** The likeliest bucket, and its name. */
  bucket: number;
  label: string;
  /** By bucket. */
  probabilities: number[];
  /**
   * The expected share of helpful votes; for an upvote model, the expected bucket from 0 to 1. For
   * a target: a number's place in its range, the probability of yes, or that of the likeliest class.
   */
  score: number;
  /** For a target that is a number: its estimate, in its own units. */
  value?: number;
  /** The probability of each yes/no column that was learnt beside a target. */
  flags?: Record<string, number>;
  /** Set when the model knows few of the words, so that the score means little. */
  warning?: string;
  /** Set when the substance can't be rated, as in another language, so `usefulness` is the vote forecast. */
  notice?: string;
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
  /** The user's own columns that it reads too. */
  columns?: string[];
  labelKind: LabelKind;
  buckets: (Bucket & { naturalShare: number })[];
  /** The column that it learnt instead of votes, and the yes/no ones beside. */
  target?: string;
  flags?: string[];
  /** Whether its scores have `usefulness` and `substance`. */
  ratesSubstance?: true;
}

/**
 * A trained pipeline.
 *
 * @example
 * const { usefulness, probabilities } = model.score({ text: 'The hinge cracked in May.', stars: 2 });
 */
export interface Model {
  readonly info: ModelInfo;
  score(review: Scorable, options?: ScoreOptions): Score;
  /** The same as `score` for each, but faster. */
  scoreAll(reviews: readonly Scorable[], options?: ScoreOptions): Score[];
  /** The contents of its model file. */
  toBytes(): Uint8Array;
}
