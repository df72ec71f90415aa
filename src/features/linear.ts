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

/** A row's entries are taken this many at a time. */
const PIECE = 1024;

type RowProduct = (matrix: SparseMatrix, row: number) => Float64Array;

const kernels = new WeakMap<Linear, typeof rowKernel>();

/** The outputs for each row of the matrix, row by row. */
export function applyLinear(linear: Linear, matrix: SparseMatrix): Float64Array {
  const rows = matrix.starts.length;
  const outputs = linear.intercepts.length;
  const kernel = kernels.get(linear) ?? memoized(rowKernel);
  kernels.set(linear, kernel);
  const result = new Float64Array(rows * outputs);
  for (let row = 0; row < rows; row++) {
    const sums = kernel(linear, PIECE)(matrix, row);
    for (let output = 0; output < outputs; output++) result[row * outputs + output] = sums[output];
  }
  return result;
}

/** It copies each row to arrays of its own, or else every new matrix would have it compiled again. */
function rowKernel({ weights, intercepts }: Linear, piece: number): RowProduct {
  const outputs = intercepts.length;
  const last = outputs - 1;
  const sums = new Float64Array(outputs + 16);
  const [offsets, amounts] = [new Int32Array(piece), new Float32Array(piece)];
  // Four sums in one pass; where the outputs run out, the last is summed again.
  const addFour = (count: number, first: number): void => {
    const second = Math.min(first + 1, last) | 0;
    const third = Math.min(first + 2, last) | 0;
    const fourth = Math.min(first + 3, last) | 0;
    let a = sums[first];
    let b = sums[second];
    let c = sums[third];
    let d = sums[fourth];
    for (let at = 0; at < count; at++) {
      const offset = offsets[at];
      const value = amounts[at];
      a += weights[(offset + first) | 0] * value;
      b += weights[(offset + second) | 0] * value;
      c += weights[(offset + third) | 0] * value;
      d += weights[(offset + fourth) | 0] * value;
    }
    sums[first] = a;
    sums[second] = b;
    sums[third] = c;
    sums[fourth] = d;
  };
  return ({ starts, ends, columns, values }, row) => {
    for (let output = 0; output < outputs; output++) sums[output] = 0;
    for (let at = starts[row] | 0, end = ends[row] | 0; at < end;) {
      let count = 0;
      for (; at < end && count < piece; at++) {
        offsets[count] = columns[at] * outputs;
        amounts[count] = values[at];
        // An input beyond the weights is left out, without a branch.
        count += +(offsets[count] < weights.length);
      }
      for (let first = 0; first < outputs; first += 4) addFour(count, first);
    }
    for (let output = 0; output < outputs; output++) sums[output] += intercepts[output];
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
