import { allocate } from '../features/matrix.js';
import { classWeights } from '../features/outcomes.js';
import type { Outcomes } from '../features/outcomes.js';

/** Weights with a mean of 1; with `isBalanced`, ones that give each bucket the same total. */
export function rowWeights(labels: Uint8Array, classes: number, isBalanced: boolean): Float32Array {
  const weights = allocate(Float32Array, labels.length, true).fill(1);
  if (!isBalanced) return weights;
  const sizes = classWeights({ classes, labels, weights });
  for (let row = 0; row < labels.length; row++)
    weights[row] = labels.length / classes / sizes[labels[row]];
  return weights;
}

/** Trusts a label more the more votes it rests on, and leaves each bucket's total as it was. */
export function withVoteWeights(outcomes: Outcomes): Float32Array {
  const { labels, votes } = outcomes;
  const weights = outcomes.weights.map(
    (weight, row) => weight * Math.log2(1 + Math.max(1, votes[row])),
  );
  const [before, after] = [classWeights(outcomes), classWeights({ ...outcomes, weights })];
  return weights.map((weight, row) => (weight * before[labels[row]]) / after[labels[row]]);
}
