import { isOrdered, scaleOf } from '../model/buckets.js';
import type { Labelling } from '../model/buckets.js';
import { likeliest } from '../model/pipeline.js';
import { sum } from '../math/sum.js';
import { accuracyOf, balanceOf, figuresByBucket, quadraticKappa } from './confusion.js';
import type { Balance } from './confusion.js';
import { pearson, spearman } from './correlation.js';
import { wilsonInterval } from './intervals.js';
import type { Interval } from './intervals.js';
import { bucketSizes, bucketWeights, lossAt } from './predictions.js';
import type { Predictions } from './predictions.js';
import { evaluateFlags, rocOf } from './roc.js';
import type { FlagFigures, Roc } from './roc.js';

export interface BucketFigures extends Partial<Roc> {
  rows: number;
  precision: number;
  recall: number;
  f1: number;
  /** The lowest and the highest ratio, count or number among its rows. */
  lowest?: number;
  highest?: number;
}

/** All shares are from 0 to 1. Where rows are weighted, only the counts of rows are not. */
export interface Evaluation extends Partial<Balance> {
  rows: number;
  accuracy: number;
  accuracyInterval: Interval;
  /** The accuracy of always naming the largest bucket. */
  majorityAccuracy: number;
  macroF1: number;
  logLoss: number;
  /** Counts, as [actual][predicted]. */
  confusion: number[][];
  byBucket: BucketFigures[];
  /** Accuracy among reviews with `from` to `to` votes. */
  byVotes: { from: number; to: number | null; rows: number; accuracy: number }[];
  /** Of the probabilities stated between `from` and `to`: their mean, and how often they came true. */
  reliability: { from: number; to: number; count: number; predicted: number; observed: number }[];
  /** The mean gap between `predicted` and `observed`. */
  calibrationError: number;
  /** Quadratic weighted kappa, for buckets that have an order. */
  kappa?: number | null;
  /** How the scores agree with a ratio, or the estimates with a number in its own units. */
  pearson?: number | null;
  meanAbsoluteError?: number;
  /** For a number. */
  spearman?: number | null;
  /** For the yes/no columns that are learnt beside a target. */
  flags?: FlagFigures[];
}

const VOTE_BANDS = [0, 1, 2, 5, 10, 20];
const RELIABILITY_BINS = 10;

/** The figures that one pass gives, which are all that training rows need. */
export function countPredictions(predictions: Predictions, labelling: Labelling): Evaluation {
  const { classes, probabilities, labels, votes, isBalanced } = predictions;
  const rows = labels.length;
  const weights = bucketWeights(predictions);
  const confusion = weights.map(() => weights.map(() => 0));
  const bands = VOTE_BANDS.map(() => ({ rows: 0, weight: 0, hits: 0 }));
  let loss = 0;
  for (let row = 0; row < rows; row++) {
    const predicted = likeliest(probabilities, row, classes);
    const weight = weights[labels[row]];
    let band = VOTE_BANDS.length - 1;
    while (votes[row] < VOTE_BANDS[band]) band--;
    confusion[labels[row]][predicted]++;
    bands[band].rows++;
    bands[band].weight += weight;
    bands[band].hits += predicted === labels[row] ? weight : 0;
    loss += weight * lossAt(predictions, row);
  }
  const weighted = confusion.map((counts, bucket) =>
    counts.map((count) => count * weights[bucket]),
  );
  const totals = weighted.map(sum);
  const byBucket = figuresByBucket(weighted);
  const balance = balanceOf(confusion);
  const hits = sum(confusion.map((counts, bucket) => counts[bucket]));
  const ranges = rangesOf(predictions, labelling);
  return {
    rows,
    ...balance,
    accuracy: accuracyOf(weighted),
    accuracyInterval: isBalanced ? balance.balancedAccuracyInterval : wilsonInterval(hits, rows),
    majorityAccuracy: Math.max(...totals) / sum(totals),
    macroF1: sum(byBucket.map(({ f1 }) => f1)) / classes,
    logLoss: loss / sum(totals),
    ...(isOrdered(labelling) && { kappa: quadraticKappa(weighted) }),
    confusion,
    byBucket: byBucket.map((figures, at) => ({
      rows: sum(confusion[at]),
      ...figures,
      ...ranges[at],
    })),
    byVotes: bands
      .map((band, at) => ({
        from: VOTE_BANDS[at],
        to: at + 1 < VOTE_BANDS.length ? VOTE_BANDS[at + 1] - 1 : null,
        rows: band.rows,
        accuracy: band.hits / band.weight,
      }))
      .filter((band) => band.rows > 0 && labelling.target === undefined),
    ...reliabilityOf(predictions, weights),
  };
}

export function evaluatePredictions(predictions: Predictions, labelling: Labelling): Evaluation {
  const counted = countPredictions(predictions, labelling);
  const { flags } = predictions;
  const weights = bucketWeights(predictions);
  const totals = counted.byBucket.map(({ rows }, bucket) => rows * weights[bucket]);
  return {
    ...counted,
    byBucket: counted.byBucket.map((figures, bucket) => ({
      ...figures,
      ...rocOf(bucket, sortedProbabilities(predictions, bucket), totals),
    })),
    ...agreementOf(predictions, labelling, weights),
    ...(flags && {
      flags: evaluateFlags(labelling.flags ?? [], flags.actual, flags.probabilities),
    }),
  };
}

/** The probabilities of one bucket, by the rows' true bucket. */
function sortedProbabilities(predictions: Predictions, bucket: number): Float64Array[] {
  const { probabilities, labels, classes } = predictions;
  const left = bucketSizes(predictions);
  const lists = left.map((size) => new Float64Array(size));
  for (let row = 0; row < labels.length; row++)
    lists[labels[row]][--left[labels[row]]] = probabilities[row * classes + bucket];
  return lists.map((list) => list.sort());
}

function rangesOf(
  { labels, classes, ratios, votes }: Predictions,
  labelling: Labelling,
): Pick<BucketFigures, 'lowest' | 'highest'>[] {
  const { low, span } = scaleOf(labelling);
  const values = labelling.kind === 'upvotes' ? votes : ratios;
  const [lows, highs] = [Infinity, -Infinity].map((end) => new Float64Array(classes).fill(end));
  for (let row = 0; labelling.kind !== 'class' && row < labels.length; row++) {
    lows[labels[row]] = Math.min(lows[labels[row]], values[row]);
    highs[labels[row]] = Math.max(highs[labels[row]], values[row]);
  }
  // Outcomes are kept in single precision.
  const measure = (value: number): number => Number((low + span * value).toPrecision(6));
  return Array.from(lows, (lowest, at) =>
    lowest < Infinity ? { lowest: measure(lowest), highest: measure(highs[at]) } : {},
  );
}

function agreementOf(
  { ratios, scores, labels }: Predictions,
  labelling: Labelling,
  byBucket: number[],
): Pick<Evaluation, 'pearson' | 'spearman' | 'meanAbsoluteError'> {
  if (labelling.kind !== 'number' && labelling.kind !== 'ratio') return {};
  const weights = new Float64Array(labels.length).map((_, row) => byBucket[labels[row]]);
  const error = weights.reduce(
    (all, weight, row) => all + weight * Math.abs(scores[row] - ratios[row]),
    0,
  );
  return {
    pearson: pearson(scores, ratios, weights),
    ...(labelling.kind === 'number' && { spearman: spearman(scores, ratios) }),
    meanAbsoluteError: (error / sum(weights)) * scaleOf(labelling).span,
  };
}

function reliabilityOf(
  { probabilities, labels, classes }: Predictions,
  weights: number[],
): Pick<Evaluation, 'reliability' | 'calibrationError'> {
  const bins = Array.from({ length: RELIABILITY_BINS }, () => ({
    count: 0,
    weight: 0,
    predicted: 0,
    observed: 0,
  }));
  for (let row = 0; row < labels.length; row++) {
    const weight = weights[labels[row]];
    for (let label = 0; label < classes; label++) {
      const probability = probabilities[row * classes + label];
      const bin = bins[Math.min(RELIABILITY_BINS - 1, Math.floor(probability * RELIABILITY_BINS))];
      bin.count++;
      bin.weight += weight;
      bin.predicted += weight * probability;
      bin.observed += label === labels[row] ? weight : 0;
    }
  }
  return {
    reliability: bins
      .map(({ count, weight, predicted, observed }, at) => ({
        from: at / RELIABILITY_BINS,
        to: (at + 1) / RELIABILITY_BINS,
        count,
        predicted: predicted / weight,
        observed: observed / weight,
      }))
      .filter(({ count }) => count > 0),
    calibrationError:
      sum(bins.map(({ predicted, observed }) => Math.abs(predicted - observed))) /
      sum(bins.map(({ weight }) => weight)),
  };
}
