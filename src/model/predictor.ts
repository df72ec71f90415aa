import { applyLinear, sigmoid, softmaxRows } from '../features/linear.js';
import type { Linear } from '../features/linear.js';
import type { SparseMatrix } from '../math/matrix.js';
import { areTreesSound, predictTrees } from './trees.js';
import type { Trees } from './trees.js';

export interface LinearPredictor extends Linear {
  kind: 'linear';
  /** `sigmoid` is for one-against-the-rest models, and `identity` for a regression. */
  link: 'softmax' | 'sigmoid' | 'identity';
}

/** One hidden layer, then softmax. */
export interface Network {
  kind: 'network';
  /** Rectified units by default. */
  activation?: 'tanh';
  hidden: Linear;
  output: Linear;
}

/** What a trainer has learnt. Scoring needs only this, never the trainer or its library. */
export type Predictor = LinearPredictor | Trees | Network;

/** Each class's probability for each row, row by row. */
export function predict(predictor: Predictor, matrix: SparseMatrix, classes: number): Float64Array {
  const outputs = outputsOf(predictor, matrix);
  if (predictor.kind === 'trees') return normalizeRows(outputs, classes);
  if (predictor.kind === 'network' || predictor.link === 'softmax')
    return softmaxRows(outputs, classes);
  return normalizeRows(outputs.map(sigmoid), classes);
}

/** The outputs before they are made probabilities. A regression has one, which is its estimate. */
export function outputsOf(predictor: Predictor, matrix: SparseMatrix): Float64Array {
  if (predictor.kind === 'trees') return predictTrees(predictor, matrix);
  return predictor.kind === 'linear'
    ? applyLinear(predictor, matrix)
    : networkOutputs(predictor, matrix);
}

function networkOutputs(
  { activation, hidden, output }: Network,
  matrix: SparseMatrix,
): Float64Array {
  const [units, width] = [hidden.intercepts.length, output.intercepts.length];
  const sums = applyLinear(hidden, matrix);
  const outputs = new Float64Array(matrix.starts.length * width);
  for (let row = 0; row < matrix.starts.length; row++) {
    outputs.set(output.intercepts, row * width);
    for (let unit = 0; unit < units; unit++) {
      const sum = sums[row * units + unit];
      const value = activation === 'tanh' ? Math.tanh(sum) : Math.max(0, sum);
      for (let at = 0; at < width; at++)
        outputs[row * width + at] += value * output.weights[unit * width + at];
    }
  }
  return outputs;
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
