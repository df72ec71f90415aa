import type { SparseMatrix } from './matrix.js';

/** A linear map. `weights` has a row for each input, with a number for each of the outputs. */
export interface Linear {
  weights: Float32Array;
  intercepts: Float32Array;
}

/** The outputs for each row of the matrix, row by row. */
export function applyLinear({ weights, intercepts }: Linear, matrix: SparseMatrix): Float64Array {
  const { starts, ends, columns, values } = matrix;
  const outputs = intercepts.length;
  const result = new Float64Array(starts.length * outputs);
  for (let row = 0; row < starts.length; row++) {
    // Three sums in one pass cover the usual three buckets; a short last group repeats one.
    for (let first = 0; first < outputs; first += 3) {
      const second = Math.min(first + 1, outputs - 1);
      const third = Math.min(first + 2, outputs - 1);
      let [a, b, c] = [intercepts[first], intercepts[second], intercepts[third]];
      for (let at = starts[row], end = ends[row]; at < end; at++) {
        const offset = columns[at] * outputs;
        const value = values[at];
        a += weights[offset + first] * value;
        b += weights[offset + second] * value;
        c += weights[offset + third] * value;
      }
      result[row * outputs + first] = a;
      result[row * outputs + second] = b;
      result[row * outputs + third] = c;
    }
  }
  return result;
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
