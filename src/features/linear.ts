import { memoized } from '../specialize.js';
import type { SparseMatrix } from './matrix.js';

/**
 * A linear map. `weights` has a row for each input, with a number for each of the outputs.
 * Inputs beyond its rows are ignored.
 */
export interface Linear {
  weights: Float32Array;
  intercepts: Float32Array;
}

const kernels = new WeakMap<Linear, typeof rowKernel>();

/** The outputs for each row of the matrix, row by row. */
export function applyLinear(linear: Linear, matrix: SparseMatrix): Float64Array {
  const { starts, ends, columns, values } = matrix;
  const outputs = linear.intercepts.length;
  const kernel = kernels.get(linear) ?? memoized(rowKernel);
  kernels.set(linear, kernel);
  const result = new Float64Array(starts.length * outputs);
  for (let row = 0; row < starts.length; row++) {
    const sums = kernel(linear, columns, values)(starts[row], ends[row]);
    for (let output = 0; output < outputs; output++) result[row * outputs + output] = sums[output];
  }
  return result;
}

function rowKernel(
  { weights, intercepts }: Linear,
  columns: SparseMatrix['columns'],
  values: Float32Array,
): (start: number, end: number) => Float64Array {
  const outputs = intercepts.length;
  const last = outputs - 1;
  const sums = new Float64Array(outputs + 16);
  // Four sums in one pass; where the outputs run out, the last is summed again.
  const addFour = (start: number, end: number, first: number): void => {
    const second = Math.min(first + 1, last);
    const third = Math.min(first + 2, last);
    const fourth = Math.min(first + 3, last);
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let at = start; at < end; at++) {
      const column = columns[at] * outputs;
      // An input beyond the weights counts as zero, without a branch.
      const isKnown = +(column < weights.length);
      const offset = column * isKnown;
      const value = values[at] * isKnown;
      a += weights[offset + first] * value;
      b += weights[offset + second] * value;
      c += weights[offset + third] * value;
      d += weights[offset + fourth] * value;
    }
    sums[first] = intercepts[first] + a;
    sums[second] = intercepts[second] + b;
    sums[third] = intercepts[third] + c;
    sums[fourth] = intercepts[fourth] + d;
  };
  return (start, end) => {
    for (let first = 0; first < outputs; first += 4) addFour(start | 0, end | 0, first);
    return sums;
  };
}

export function sigmoid(score: number): number {
  return 1 / (1 + Math.exp(-score));
}

/** Turns each row of scores into probabilities, in place. */
export function softmaxRows(scores: Float64Array, classes: number): Float64Array {
  for (let start = 0; start < scores.length; start += classes) {
    let largest = -Infinity;
    let total = 0;
    for (let at = start; at < start + classes; at++) largest = Math.max(largest, scores[at]);
    for (let at = start; at < start + classes; at++)
      total += scores[at] = Math.exp(scores[at] - largest);
    for (let at = start; at < start + classes; at++) scores[at] /= total;
  }
  return scores;
}
