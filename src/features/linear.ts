import { productKernel } from '../kernels/learning/products.js';
import type { ProductKernel } from '../kernels/learning/products.js';
import { eachBlock } from '../kernels/rows.js';
import type { SparseMatrix } from '../math/matrix.js';

/**
 * A linear map. `weights` has a row for each input, with a number for each of the outputs.
 * Inputs beyond its rows are ignored.
 */
export interface Linear {
  weights: Float32Array;
  intercepts: Float32Array;
}

const kernels = new WeakMap<Linear, ProductKernel>();

/** The outputs for each row of the matrix, row by row. */
export function applyLinear(linear: Linear, matrix: SparseMatrix): Float64Array {
  const { weights, intercepts } = linear;
  const outputs = intercepts.length;
  const known = kernels.get(linear);
  const kernel =
    known && known.values.length > matrix.width
      ? known
      : productKernel(matrix.width, weights, outputs);
  kernels.set(linear, kernel);
  const result = new Float64Array(matrix.starts.length * outputs);
  eachBlock(matrix, kernel, (first, rows) => {
    kernel.multiply(rows);
    for (let at = 0; at < rows * outputs; at += outputs)
      for (let output = 0; output < outputs; output++)
        result[first * outputs + at + output] = kernel.sums[at + output] + intercepts[output];
  });
  return result;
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
