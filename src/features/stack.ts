import { applyLinear } from './linear.js';
import type { Linear } from './linear.js';
import type { DenseMatrix, SparseMatrix } from '../math/matrix.js';

/** A linear model of the terms, whose outputs are traits for the trainer. */
export interface Stack extends Linear {
  /** Its weights on dense inputs beside the terms. A missing one counts as its mean. */
  dense?: { weights: Float32Array; means: Float32Array };
}

export function linearTraits(linear: Linear, terms: SparseMatrix): DenseMatrix {
  return { width: linear.intercepts.length, values: new Float32Array(applyLinear(linear, terms)) };
}

export function stackTraits(stack: Stack, terms: SparseMatrix, inputs: DenseMatrix): DenseMatrix {
  const traits = linearTraits(stack, terms);
  if (!stack.dense) return traits;
  const { weights, means } = stack.dense;
  const { width, values } = traits;
  for (let row = 0; row < terms.starts.length; row++) {
    for (let input = 0; input < means.length; input++) {
      const value = inputs.values[row * means.length + input] - means[input] || 0;
      for (let output = 0; output < width; output++)
        values[row * width + output] += value * weights[input * width + output];
    }
  }
  return traits;
}
