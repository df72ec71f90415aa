import { scaleOf } from '../model/buckets.js';
import type { Labelling } from '../model/buckets.js';
import { SMALLEST_PROBABILITY } from '../model/calibration.js';
import { likeliest } from '../model/pipeline.js';
import { sum } from '../sum.js';
import { pearson, spearman } from './correlation.js';
import { estimateMean, wilsonInterval } from './intervals.js';
import type { Estimate, Interval } from './intervals.js';
import { evaluateFlags } from './roc.js';
import type { FlagFigures } from './roc.js';

/** Predictions beside the truth. */
export interface Predictions extends Classified {
  votes: ArrayLike<number>;
  /** Each row's outcome from 0 to 1, and the model's score, which forecasts it. */
  ratios: ArrayLike<number>;
  scores: ArrayLike<number>;
  /** Row by row: the yes/no columns beside a target, and their probabilities. */
  flags?: { actual: ArrayLike<number>; probabilities: Float64Array };
}

interface Classified {
  classes: number;
  /** Row by row. */
  probabilities: Float64Array;
  labels: ArrayLike<number>;
}

/** All shares are from 0 to 1. */
export interface Evaluation {
  rows: number;
  accuracy: number;
  accuracyInterval: Interval;
  /** The accuracy of always naming the largest bucket. */
  majorityAccuracy: number;
  macroF1: number;
  logLoss: number;
  /** Counts, as [actual][predicted]. */
  confusion: number[][];
  byBucket: { rows: number; precision: number; recall: number; f1: number }[];
  /** Accuracy among reviews with `from` to `to` votes. */
  byVotes: { from: number; to: number | null; rows: number; accuracy: number }[];
  /** Of the probabilities stated between `from` and `to`: their mean, and how often they came true. */
  reliability: { from: number; to: number; count: number; predicted: number; observed: number }[];
  /** The mean gap between `predicted` and `observed`. */
  calibrationError: number;
  /** For a number: how its estimates agree with it. The error is in the number's own units. */
  pearson?: number | null;
  spearman?: number | null;
  meanAbsoluteError?: number;
  /** For the yes/no columns that are learnt beside a target. */
  flags?: FlagFigures[];
}

const VOTE_BANDS = [0, 1, 2, 5, 10, 20];
const RELIABILITY_BINS = 10;

function lossAt({ probabilities, labels, classes }: Classified, row: number): number {
  return -Math.log(Math.max(probabilities[row * classes + labels[row]], SMALLEST_PROBABILITY));
}

export function weightedLogLoss(predictions: Classified, weights: Float32Array): number {
  return (
    weights.reduce((loss, weight, row) => loss + weight * lossAt(predictions, row), 0) /
    sum(weights)
  );
}

export function evaluatePredictions(predictions: Predictions, labelling: Labelling): Evaluation {
  const { classes, probabilities, labels, votes, flags } = predictions;
  const rows = labels.length;
  const confusion = Array.from({ length: classes }, () => new Array<number>(classes).fill(0));
  const bands = VOTE_BANDS.map(() => ({ rows: 0, hits: 0 }));
  let loss = 0;
  for (let row = 0; row < rows; row++) {
    const predicted = likeliest(probabilities, row, classes);
    let band = VOTE_BANDS.length - 1;
    while (votes[row] < VOTE_BANDS[band]) band--;
    confusion[labels[row]][predicted]++;
    bands[band].rows++;
    bands[band].hits += Number(predicted === labels[row]);
    loss += lossAt(predictions, row);
  }
  const hits = sum(confusion.map((counts, bucket) => counts[bucket]));
  const byBucket = confusion.map((counts, bucket) => {
    const [actual, predicted] = [sum(counts), sum(confusion.map((other) => other[bucket]))];
    const over = (total: number): number => (total > 0 ? counts[bucket] / total : 0);
    return {
      rows: actual,
      precision: over(predicted),
      recall: over(actual),
      f1: over((actual + predicted) / 2),
    };
  });
  const reliability = reliabilityOf(predictions);
  return {
    rows,
    accuracy: hits / rows,
    accuracyInterval: wilsonInterval(hits, rows),
    majorityAccuracy: Math.max(...byBucket.map((bucket) => bucket.rows)) / rows,
    macroF1: sum(byBucket.map(({ f1 }) => f1)) / classes,
    logLoss: loss / rows,
    confusion,
    byBucket,
    byVotes: bands
      .map((band, at) => ({
        from: VOTE_BANDS[at],
        to: at + 1 < VOTE_BANDS.length ? VOTE_BANDS[at + 1] - 1 : null,
        rows: band.rows,
        accuracy: band.hits / band.rows,
      }))
      .filter((band) => band.rows > 0 && labelling.target === undefined),
    reliability,
    calibrationError:
      sum(
        reliability.map(({ count, predicted, observed }) => count * Math.abs(predicted - observed)),
      ) /
      (rows * classes),
    ...(labelling.kind === 'number' && agreementOf(predictions, labelling)),
    ...(flags && {
      flags: evaluateFlags(labelling.flags ?? [], flags.actual, flags.probabilities),
    }),
  };
}

function agreementOf(
  { ratios, scores }: Predictions,
  labelling: Labelling,
): Pick<Evaluation, 'pearson' | 'spearman' | 'meanAbsoluteError'> {
  const error = estimateMean(ratios.length, (row) => Math.abs(scores[row] - ratios[row]));
  return {
    pearson: pearson(scores, ratios),
    spearman: spearman(scores, ratios),
    meanAbsoluteError: error.value * scaleOf(labelling).span,
  };
}

function reliabilityOf({ probabilities, labels, classes }: Predictions): Evaluation['reliability'] {
  const bins = Array.from({ length: RELIABILITY_BINS }, () => ({
    count: 0,
    predicted: 0,
    observed: 0,
  }));
  for (let row = 0; row < labels.length; row++) {
    for (let label = 0; label < classes; label++) {
      const probability = probabilities[row * classes + label];
      const bin = bins[Math.min(RELIABILITY_BINS - 1, Math.floor(probability * RELIABILITY_BINS))];
      bin.count++;
      bin.predicted += probability;
      bin.observed += Number(label === labels[row]);
    }
  }
  return bins
    .map(({ count, predicted, observed }, at) => ({
      from: at / RELIABILITY_BINS,
      to: (at + 1) / RELIABILITY_BINS,
      count,
      predicted: predicted / count,
      observed: observed / count,
    }))
    .filter(({ count }) => count > 0);
}

export interface Difference {
  accuracy: Estimate;
  logLoss: Estimate;
}

/** One model less another, on the same rows. Pairing the rows makes the intervals tight. */
export function pairedDifference(model: Predictions, reference: Predictions): Difference {
  const isRight = ({ probabilities, labels, classes }: Predictions, row: number): number =>
    Number(likeliest(probabilities, row, classes) === labels[row]);
  const rows = model.labels.length;
  return {
    accuracy: estimateMean(rows, (row) => isRight(model, row) - isRight(reference, row)),
    logLoss: estimateMean(rows, (row) => lossAt(model, row) - lossAt(reference, row)),
  };
}
