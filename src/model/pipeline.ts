import type { Encoding } from '../features/encoder.js';
import { applyLinear, sigmoid } from '../features/linear.js';
import type { Linear } from '../features/linear.js';
import { project } from '../features/projection.js';
import type { Features, Projection } from '../features/projection.js';
import { isOrdered } from './buckets.js';
import type { Labelling } from './buckets.js';
import { calibrate } from './calibration.js';
import type { Calibration } from './calibration.js';
import type { Fingerprint } from './fingerprint.js';
import type { BucketKeywords } from './keyword.js';
import { normalizeRows, outputsOf, predict } from './predictor.js';
import type { Predictor } from './predictor.js';
import { bucketProbabilities } from './regression.js';
import type { Regression } from './regression.js';

/** From features to probabilities. */
export interface Classifier {
  projection: Projection;
  predictor: Predictor;
  /** Set where the predictor estimates a number, and not each bucket's probability. */
  regression?: Regression;
  /** A linear model of the traits, whose outputs make up a `share` of the forecast. */
  partner?: { projection: Projection; predictor: Predictor; share: number };
  calibration: Calibration | null;
}

/** A logistic model of each yes/no column that is learnt beside a target. */
export interface FlagModel {
  projection: Projection;
  linear: Linear;
}

/** From a review to its forecast. */
export interface Estimator {
  about: { recipe: string; trainer: string; seed: number; trainingRows: number };
  labelling: Labelling;
  /** By bucket: its share among labelled reviews, its share in training, and its mean outcome. */
  buckets: { naturalShare: number; trainedShare: number; meanRatio: number }[];
  encoding: Encoding;
  classifier: Classifier;
  flags?: FlagModel;
}

/** An estimator of a number, which a model of votes carries to rate each review's substance. */
export interface SubstanceModel extends Estimator {
  /** For each of the other languages that use our alphabet: the hashes of its function words. */
  foreignWords: Int32Array[];
}

/** Everything that a model file holds. */
export interface Pipeline extends Estimator {
  /** By bucket. */
  keywords: BucketKeywords[];
  /** Of the training reviews. Format 1 has none. */
  fingerprint?: Fingerprint;
  substance?: SubstanceModel;
}

export interface Forecast {
  /** Row by row. */
  probabilities: Float64Array;
  /** A regression's own estimate for each row, from 0 to 1. */
  estimates?: Float64Array;
}

export function forecast(classifier: Classifier, features: Features, classes: number): Forecast {
  const { regression, partner, calibration } = classifier;
  const outputsFrom = ({
    projection,
    predictor,
  }: Pick<Classifier, 'projection' | 'predictor'>): Float64Array => {
    const matrix = project(features, projection);
    return regression ? outputsOf(predictor, matrix) : predict(predictor, matrix, classes);
  };
  const outputs = outputsFrom(classifier);
  if (partner)
    outputsFrom(partner).forEach(
      (other, at) => (outputs[at] += partner.share * (other - outputs[at])),
    );
  const calibrated = (probabilities: Float64Array): Float64Array =>
    calibration ? calibrate(probabilities, calibration) : probabilities;
  if (!regression) return { probabilities: calibrated(outputs) };
  const estimates = outputs.map((value) => Math.min(1, Math.max(0, value)));
  return { probabilities: calibrated(bucketProbabilities(regression, estimates)), estimates };
}

/** Bayes' rule for a change of priors (Saerens et al., 2002). */
export function underNaturalShares({ buckets }: Estimator, given: Forecast): Forecast {
  const odds = buckets.map(({ naturalShare, trainedShare }) => naturalShare / trainedShare);
  const weighted = given.probabilities.map(
    (probability, at) => probability * odds[at % odds.length],
  );
  return { ...given, probabilities: normalizeRows(weighted, odds.length) };
}

/** Each flag's probability for each row, row by row. */
export function forecastFlags({ projection, linear }: FlagModel, features: Features): Float64Array {
  return applyLinear(linear, project(features, projection)).map(sigmoid);
}

/** The class with the highest probability in a row; the first of equals. */
export function likeliest(probabilities: ArrayLike<number>, row: number, classes: number): number {
  let best = 0;
  for (let label = 1; label < classes; label++)
    if (probabilities[row * classes + label] > probabilities[row * classes + best]) best = label;
  return best;
}

/** Each row's expected outcome. Classes in no order have none, and give the likeliest's probability. */
export function scoresOf(
  { labelling, buckets }: Pick<Estimator, 'labelling' | 'buckets'>,
  { probabilities, estimates }: Forecast,
): Float64Array {
  if (estimates) return estimates;
  const classes = buckets.length;
  const scores = new Float64Array(probabilities.length / classes);
  if (!isOrdered(labelling))
    return scores.map(
      (_, row) => probabilities[row * classes + likeliest(probabilities, row, classes)],
    );
  for (let row = 0; row < scores.length; row++) {
    for (let bucket = 0; bucket < classes; bucket++)
      scores[row] += buckets[bucket].meanRatio * probabilities[row * classes + bucket];
  }
  return scores;
}
