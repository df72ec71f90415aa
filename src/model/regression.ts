import { sigmoid } from '../features/linear.js';

/** How the estimate of a number gives each bucket's probability: an ordinal logistic model. */
export interface Regression {
  /** Where each bucket ends and the next begins, on the estimate's scale from 0 to 1. */
  edges: number[];
  /** The scale of the logistic distribution of the errors. */
  spread: number;
}

export function bucketProbabilities(
  { edges, spread }: Regression,
  estimates: Float64Array,
): Float64Array {
  const classes = edges.length + 1;
  const probabilities = new Float64Array(estimates.length * classes);
  for (let row = 0; row < estimates.length; row++) {
    for (let bucket = 0, below = 0; bucket < classes; bucket++) {
      const upTo = bucket < edges.length ? sigmoid((edges[bucket] - estimates[row]) / spread) : 1;
      probabilities[row * classes + bucket] = upTo - below;
      below = upTo;
    }
  }
  return probabilities;
}
