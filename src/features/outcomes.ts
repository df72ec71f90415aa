import { pick } from './matrix.js';

/** What the votes on training rows say. Only fitting sees these. */
export interface Outcomes {
  classes: number;
  labels: Uint8Array;
  weights: Float32Array;
  /** The share of helpful votes; with upvotes only, the bucket's place from 0 to 1. */
  ratios: Float32Array;
  /** All votes cast; with upvotes only, those. */
  votes: Float32Array;
}

export function pickOutcomes(
  { classes, labels, weights, ratios, votes }: Outcomes,
  rows: Uint32Array,
): Outcomes {
  return {
    classes,
    labels: pick(labels, rows),
    weights: pick(weights, rows),
    ratios: pick(ratios, rows),
    votes: pick(votes, rows),
  };
}

export function classWeights({
  classes,
  labels,
  weights,
}: Pick<Outcomes, 'classes' | 'labels' | 'weights'>): Float64Array {
  const totals = new Float64Array(classes);
  for (let row = 0; row < labels.length; row++) totals[labels[row]] += weights[row];
  return totals;
}
