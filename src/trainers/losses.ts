import { sigmoid } from '../features/linear.js';
import type { DenseMatrix } from '../math/matrix.js';
import { sum } from '../math/sum.js';
import type { RowLoss } from './linear/fit.js';

/** Half the squared error of one output, times `weight`. */
export function squaredLoss(values: Float32Array, output = 0, weight = 1): RowLoss {
  return (row, outputs) => {
    const error = outputs[output] - values[row];
    outputs[output] = weight * error;
    return (weight / 2) * error ** 2;
  };
}

/** The log loss of each flag, in the outputs from `first`. A missing flag costs nothing. */
export function flagLoss({ width, values }: DenseMatrix, first = 0): RowLoss {
  return (row, outputs) => {
    let loss = 0;
    for (let flag = 0; flag < width; flag++) {
      const actual = values[row * width + flag];
      const score = outputs[first + flag];
      outputs[first + flag] = sigmoid(score) - actual || 0;
      loss += Math.max(0, score) + Math.log1p(Math.exp(-Math.abs(score))) - actual * score || 0;
    }
    return loss;
  };
}

export interface Standardized {
  values: Float32Array;
  mean: number;
  deviation: number;
}

/** With a mean of 0 and a deviation of 1, one penalty suits a number on any scale. */
export function standardized(values: Float32Array): Standardized {
  const mean = sum(values) / values.length;
  const deviation = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / values.length) || 1;
  return { values: values.map((value) => (value - mean) / deviation), mean, deviation };
}
