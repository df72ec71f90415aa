import type { Encoding } from '../features/encoder.js';
import { project } from '../features/projection.js';
import type { Features, Projection } from '../features/projection.js';
import type { Labelling } from './buckets.js';
import { calibrate } from './calibration.js';
import type { Calibration } from './calibration.js';
import type { BucketKeywords } from './keywords.js';
import { predict } from './predictor.js';
import type { Predictor } from './predictor.js';

/** From features to probabilities. */
export interface Classifier {
  projection: Projection;
  predictor: Predictor;
  calibration: Calibration | null;
}

/** Everything that a model file holds. */
export interface Pipeline {
  about: { recipe: string; trainer: string; seed: number; trainingRows: number };
  labelling: Labelling;
  /** By bucket: its share among labelled reviews, its share in training, and its mean ratio. */
  buckets: { naturalShare: number; trainedShare: number; meanRatio: number }[];
  encoding: Encoding;
  classifier: Classifier;
  /** By bucket. */
  keywords: BucketKeywords[];
}

export function classify(
  { projection, predictor, calibration }: Classifier,
  features: Features,
  classes: number,
): Float64Array {
  const probabilities = predict(predictor, project(features, projection), classes);
  return calibration ? calibrate(probabilities, calibration) : probabilities;
}

/** The class with the highest probability in a row; the first of equals. */
export function likeliest(probabilities: ArrayLike<number>, row: number, classes: number): number {
  let best = 0;
  for (let label = 1; label < classes; label++)
    if (probabilities[row * classes + label] > probabilities[row * classes + best]) best = label;
  return best;
}

export function expectedScore(
  buckets: Pipeline['buckets'],
  probabilities: ArrayLike<number>,
  row: number,
): number {
  return buckets.reduce(
    (score, { meanRatio }, at) => score + meanRatio * probabilities[row * buckets.length + at],
    0,
  );
}
