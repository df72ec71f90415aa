import * as z from 'zod';
import type { EngineOptions } from '../engine/engine.js';
import type { ExperimentOptions } from '../experiment/options.js';
import type { TrainOptions } from '../experiment/train.js';
import type { TuneOptions } from '../experiment/tune.js';
import { INPUTS } from '../features/settings.js';
import { isModel } from '../model/checks.js';
import { isObject } from '../common/objects.js';
import type { EvaluateOptions } from '../scoring/evaluate.js';
import type { KeywordsOptions } from '../experiment/keywords/keywords.js';
import type { RankOptions } from '../scoring/rank.js';
import { RANK_ORDERS } from '../scoring/ranker.js';
import type { ScoreFilesOptions } from '../scoring/score.js';
import type { BooksOptions } from '../statistics/books.js';
import type { StatisticsOptions } from '../engine/scan.js';
import type { VineOptions } from '../statistics/vine/vine.js';
import type { WordsOptions } from '../statistics/words/words.js';

/** A check for each option. The compiler sees that none is left out. */
type Checks<Options> = Record<keyof Options, z.ZodType>;

const [text, flag, count, size] = [z.string(), z.boolean(), z.int().min(0), z.int().min(1)];
const callback = z.custom((value) => typeof value === 'function', 'must be a function');
const settings = z.record(text, z.unknown(), 'must be an object');
const model = z.custom(
  (value) => typeof value === 'string' || isModel(value),
  'must be a path, or a model that has been awaited',
);

const STOP_WORDS = 'must be a language, "none" or a list of words';

export function isIterable(value: unknown): value is Iterable<unknown> | AsyncIterable<unknown> {
  const isCollection = typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
  return isCollection && (Symbol.iterator in value || Symbol.asyncIterator in value);
}

const reading = {
  map: z.record(text, text),
  dateOrder: z.enum(['mdy', 'dmy']),
  encoding: text,
  lines: flag,
  table: text,
  starsOutOf: z.int().min(2).max(1000),
  dropMissing: z.union([flag, z.array(text)], 'must be true, or a list of fields'),
  strict: flag,
  rejects: text,
  engine: text,
  threads: size.max(256),
  memory: z.string('must be a size such as "2GB"'),
  onProgress: callback,
  onWarning: callback,
  signal: z.custom((value) => isObject(value) && 'aborted' in value, 'must be an AbortSignal'),
} satisfies Checks<EngineOptions>;
const statistics = { ...reading, dedupe: flag } satisfies Checks<StatisticsOptions>;
const scoring = { ...reading, model, natural: flag };

const experiment = {
  ...reading,
  recipe: z.union([text, settings], 'must be a name, a path or an object'),
  set: settings,
  trainers: z.array(text),
  inputs: z.enum(INPUTS),
  seed: count,
  target: text,
  columns: z.array(text),
} satisfies Checks<ExperimentOptions>;

export const OPTIONS = {
  train: {
    ...experiment,
    learningCurve: flag,
    test: z.custom(
      (value) => typeof value === 'string' || isIterable(value),
      'must be a path, a list of them, or reviews',
    ),
    out: text,
    saveSample: text,
  } satisfies Checks<TrainOptions>,
  evaluate: { ...scoring, onPrediction: callback } satisfies Checks<EvaluateOptions>,
  score: { ...scoring, explain: flag } satisfies Checks<ScoreFilesOptions>,
  rank: {
    ...scoring,
    top: size,
    by: z.enum(RANK_ORDERS),
    texts: flag,
  } satisfies Checks<RankOptions>,
  profile: statistics,
  words: {
    ...statistics,
    top: size,
    dropCommon: count,
    dropRare: count,
    around: text,
    byBucket: flag,
    spelling: flag,
    onSentiment: callback,
    stopWords: z.union([text.regex(/^[a-z]+$/i, STOP_WORDS), z.array(text)], STOP_WORDS),
  } satisfies Checks<WordsOptions>,
  vine: {
    ...statistics,
    minVotes: count,
    vineProducts: flag,
    minShare: z.number().min(0).max(1),
    top: size,
  } satisfies Checks<VineOptions>,
  books: {
    ...statistics,
    top: size,
    year: z.int().min(1900).max(2200),
    pool: size,
    byParent: flag,
  } satisfies Checks<BooksOptions>,
  tune: {
    ...experiment,
    time: z.number().positive(),
    trials: size,
    out: text,
  } satisfies Checks<TuneOptions>,
  transfer: experiment,
  keywords: { ...reading, model, set: settings, top: size } satisfies Checks<KeywordsOptions>,
};
