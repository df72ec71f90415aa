import { pick } from '../math/matrix.js';
import { SMALLEST_PROBABILITY } from '../model/calibration.js';
import { likeliest } from '../model/pipeline.js';
import { sum } from '../math/sum.js';
import { estimateMean } from './intervals.js';
import type { Estimate } from './intervals.js';

export interface Classified {
  classes: number;
  /** Row by row. */
  probabilities: Float64Array;
  labels: ArrayLike<number>;
  /** The rows are weighted so that every bucket counts the same. */
  isBalanced?: boolean;
}

/** Predictions beside the truth. */
export interface Predictions extends Classified {
  votes: ArrayLike<number>;
  /** Each row's outcome from 0 to 1, and the model's score, which forecasts it. */
  ratios: ArrayLike<number>;
  scores: ArrayLike<number>;
  /** Row by row: the yes/no columns beside a target, and their probabilities. */
  flags?: { actual: ArrayLike<number>; probabilities: Float64Array };
}

export function bucketSizes({ labels, classes }: Classified): number[] {
  const sizes = new Array<number>(classes).fill(0);
  for (let row = 0; row < labels.length; row++) sizes[labels[row]]++;
  return sizes;
}

/** The weight of a row of each bucket. */
export function bucketWeights(predictions: Classified): number[] {
  const sizes = bucketSizes(predictions);
  const largest = Math.max(...sizes);
  return sizes.map((size) => (predictions.isBalanced && size > 0 ? largest / size : 1));
}

export function lossAt({ probabilities, labels, classes }: Classified, row: number): number {
  return -Math.log(Math.max(probabilities[row * classes + labels[row]], SMALLEST_PROBABILITY));
}

export function weightedLogLoss(predictions: Classified, weights: Float32Array): number {
  return (
    weights.reduce((loss, weight, row) => loss + weight * lossAt(predictions, row), 0) /
    sum(weights)
  );
}

export function pickPredictions(predictions: Predictions, rows: Uint32Array): Predictions {
  const { classes, labels, flags } = predictions;
  const some = (values: ArrayLike<number>): Float64Array =>
    pick(Float64Array.from(values), rows, values.length / labels.length);
  return {
    classes,
    probabilities: some(predictions.probabilities),
    labels: some(labels),
    votes: some(predictions.votes),
    ratios: some(predictions.ratios),
    scores: some(predictions.scores),
    flags: flags && { actual: some(flags.actual), probabilities: some(flags.probabilities) },
  };
}

export interface Difference {
  accuracy: Estimate;
  logLoss: Estimate;
}

/** One model less another, on the same rows. Pairing the rows makes the intervals tight. */
export function pairedDifference(model: Classified, reference: Classified): Difference {
  const isRight = ({ probabilities, labels, classes }: Classified, row: number): number =>
    Number(likeliest(probabilities, row, classes) === labels[row]);
  const weights = bucketWeights(model);
  const meanOf = (measure: typeof isRight): Estimate =>
    estimateMean(
      model.labels.length,
      (row) => measure(model, row) - measure(reference, row),
      (row) => weights[model.labels[row]],
    );
  return { accuracy: meanOf(isRight), logLoss: meanOf(lossAt) };
}
