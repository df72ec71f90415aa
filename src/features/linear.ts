import { memoized } from '../specialize.js';
import type { SparseMatrix } from './matrix.js';

/** A linear map. `weights` has a row for each input, with a number for each of the outputs. */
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

function rowKernel({ weights, intercepts }: Linear, columns: SparseMatrix['columns'], values: Float32Array): (start: number, end: number) => Float64Array {
  const outputs = intercepts.length;
  const sums = new Float64Array(outputs);
  return (start, end) => {
    // Two sums in one pass; where the outputs are odd, the last is summed twice.
    for (let first = 0; first < outputs; first += 2) {
      const second = Math.min(first + 1, outputs - 1);
      let a = intercepts[first];
      let b = intercepts[second];
      for (let at = start | 0; at < end; at++) {
        const offset = Math.imul(columns[at], outputs);
        a += weights[offset + first] * values[at];
        b += weights[offset + second] * values[at];
      }
      sums[first] = a;
      sums[second] = b;
    }
    return sums;
  };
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
