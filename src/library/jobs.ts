// The jobs as the library exports them.
import type { EngineOptions } from '../engine/engine.js';
import type { ExperimentOptions } from '../experiment/options.js';
import * as training from '../experiment/train.js';
import * as transferring from '../experiment/transfer.js';
import * as tuning from '../experiment/tune.js';
import type { Files } from '../common/files.js';
import type { Score } from '../model/model.js';
import { NoReviews } from '../reviews/inputs/memory.js';
import { Tally } from '../reviews/rejects.js';
import type { ReadCounts } from '../reviews/rejects.js';
import * as evaluating from '../scoring/evaluate.js';
import * as marking from '../experiment/keywords/keywords.js';
import * as ranking from '../scoring/rank.js';
import * as scoring from '../scoring/score.js';
import * as leaders from '../statistics/books.js';
import * as profiling from '../statistics/profile.js';
import type { StatisticsOptions } from '../engine/scan.js';
import * as comparing from '../statistics/vine/vine.js';
import type { WordsReport } from '../statistics/words/totals.js';
import * as counting from '../statistics/words/words.js';
import { jobArguments } from './arguments.js';
import type { Job, Reviews } from './arguments.js';

export interface TrainOptions extends Omit<training.TrainOptions, 'test'> {
  /** Test on every labelled one of these, and train on all of the others. */
  test?: Reviews;
}

async function run<Options extends EngineOptions, Result>(
  job: Job,
  work: (files: Files, options: Options & { test?: Files }) => Promise<Result>,
  reviews: Reviews | undefined,
  options: Options,
): Promise<Result> {
  const given = jobArguments(job, reviews, options);
  try {
    return await work(...given);
  } catch (error) {
    // Whatever was cut short has an error of its own, which would hide the cause.
    options.signal?.throwIfAborted();
    throw error;
  }
}

/**
 * Runs an experiment. With no reviews, it runs on a generated sample.
 *
 * @example
 * const { report, model } = await train('data/sample.jsonl.gz', { recipe: 'baseline' });
 */
export function train(reviews?: Reviews, options: TrainOptions = {}): Promise<training.Training> {
  return run('train', training.train, reviews, options);
}

/** Searches around a recipe for settings with a lower log loss on validation rows. */
export function tune(
  reviews?: Reviews,
  options: tuning.TuneOptions = {},
): Promise<tuning.TuneReport> {
  return run('tune', tuning.tune, reviews, options);
}

/** Trains on each category, and tests on every one. */
export function transfer(
  reviews: Reviews,
  options: ExperimentOptions = {},
): Promise<transferring.TransferReport> {
  return run('transfer', transferring.transfer, reviews, options);
}

/** The words and phrases that mark each bucket: in the reviews, or with none, in a model's training rows. */
export function keywords(
  reviews?: Reviews,
  options: marking.KeywordsOptions = {},
): Promise<marking.KeywordsReport> {
  return run('keywords', marking.keywords, reviews, options);
}

/**
 * Compares a model's predictions with the votes that the reviews really got.
 *
 * @example
 * const { accuracy, confusion } = await evaluate('data/sample.jsonl.gz');
 */
export function evaluate(
  reviews: Reviews,
  options: evaluating.EvaluateOptions = {},
): Promise<evaluating.EvaluateReport> {
  return run('evaluate', evaluating.evaluate, reviews, options);
}

/** Orders each product's reviews by usefulness or by the forecast of votes, updated by their votes. */
export function rank(
  reviews: Reviews,
  options: ranking.RankOptions = {},
): Promise<ranking.RankReport> {
  return run('rank', ranking.rank, reviews, options);
}

/** Shows what was understood of the reviews, and what is in them. */
export function profile(
  reviews: Reviews,
  options: StatisticsOptions = {},
): Promise<profiling.ProfileReport> {
  return run('profile', profiling.profile, reviews, options);
}

/** The words and phrases of reviews' texts, by rating. */
export function words(reviews: Reviews, options: counting.WordsOptions = {}): Promise<WordsReport> {
  return run('words', counting.words, reviews, options);
}

/** Are paid Vine reviews more positive than others? */
export function vine(
  reviews: Reviews,
  options: comparing.VineOptions = {},
): Promise<comparing.VineReport> {
  return run('vine', comparing.vine, reviews, options);
}

/** Leaders among products and reviewers, for all time and for each year. Ties break by id. */
export function books(
  reviews: Reviews,
  options: leaders.BooksOptions = {},
): Promise<leaders.BooksReport> {
  return run('books', leaders.books, reviews, options);
}

/**
 * Scores reviews in order and in constant memory. It returns the counts of rows read and rejected,
 * and tells `onWarning` if any were rejected.
 *
 * @example
 * for await (const { id, label } of score([{ text: 'It broke.', rating: 1 }])) console.log(id, label);
 */
export async function* score(
  reviews: Reviews,
  options: scoring.ScoreFilesOptions = {},
): AsyncGenerator<Score, ReadCounts> {
  const given = jobArguments('score', reviews, options);
  try {
    return yield* scoring.score(...given);
  } catch (error) {
    options.signal?.throwIfAborted();
    if (error instanceof NoReviews) return new Tally().counts();
    throw error;
  }
}
