import { applyLinear, softmaxRows } from '../features/linear.js';
import type { Linear } from '../features/linear.js';
import type { SparseMatrix } from '../features/matrix.js';
import { areTreesSound, predictTrees } from './trees.js';
import type { Trees } from './trees.js';

export interface LinearPredictor extends Linear {
  kind: 'linear';
  /** `sigmoid` is for one-against-the-rest models. */
  link: 'softmax' | 'sigmoid';
}

/** One hidden layer of rectified units, then softmax. */
export interface Network {
  kind: 'network';
  hidden: Linear;
  output: Linear;
}

/** What a trainer has learnt. Scoring needs only this, never the trainer or its library. */
export type Predictor = LinearPredictor | Trees | Network;

/** Each class's probability for each row, row by row. */
export function predict(predictor: Predictor, matrix: SparseMatrix, classes: number): Float64Array {
  if (predictor.kind === 'trees') return normalizeRows(predictTrees(predictor, matrix), classes);
  if (predictor.kind === 'network') return predictNetwork(predictor, matrix, classes);
  const scores = applyLinear(predictor, matrix);
  if (predictor.link === 'softmax') return softmaxRows(scores, classes);
  return normalizeRows(
    scores.map((score) => 1 / (1 + Math.exp(-score))),
    classes,
  );
}

function predictNetwork(
  { hidden, output }: Network,
  matrix: SparseMatrix,
  classes: number,
): Float64Array {
  const units = hidden.intercepts.length;
  const activations = applyLinear(hidden, matrix);
  const scores = Float64Array.from({ length: matrix.starts.length * classes }, (_, at) => {
    const [row, label] = [Math.floor(at / classes), at % classes];
    let score = output.intercepts[label];
    for (let unit = 0; unit < units; unit++)
      score +=
        Math.max(0, activations[row * units + unit]) * output.weights[unit * classes + label];
    return score;
  });
  return softmaxRows(scores, classes);
}

/** Scales each row to a sum of 1, in place. */
export function normalizeRows(values: Float64Array, classes: number): Float64Array {
  for (let start = 0; start < values.length; start += classes) {
    let total = 0;
    for (let at = start; at < start + classes; at++) total += values[at];
    for (let at = start; at < start + classes; at++)
      values[at] = total > 0 ? values[at] / total : 1 / classes;
  }
  return values;
}

export function isLinearSound(
  { weights, intercepts }: Linear,
  inputs: number,
  outputs: number,
): boolean {
  return intercepts.length === outputs && weights.length === inputs * outputs;
}

export function isPredictorSound(predictor: Predictor, width: number, classes: number): boolean {
  if (predictor.kind === 'trees') return areTreesSound(predictor, width, classes);
  if (predictor.kind === 'linear') return isLinearSound(predictor, width, classes);
  const units = predictor.hidden.intercepts.length;
  return (
    isLinearSound(predictor.hidden, width, units) && isLinearSound(predictor.output, units, classes)
  );
}
