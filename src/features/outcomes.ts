import { pick, pickDense } from '../math/matrix.js';
import type { DenseMatrix } from '../math/matrix.js';

/** What the votes or the target of training rows say. Only fitting sees these. */
export interface Outcomes {
  kind: 'votes' | 'number' | 'class';
  classes: number;
  labels: Uint8Array;
  weights: Float32Array;
  /** From 0 to 1: the share of helpful votes, the target's number, or else the bucket's place. */
  ratios: Float32Array;
  /** All votes cast; with upvotes only, those. */
  votes: Float32Array;
  /** The yes/no columns that are learnt beside a target, from 0 to 1, or NaN. */
  flags: DenseMatrix;
}

export function pickOutcomes(outcomes: Outcomes, rows: Uint32Array): Outcomes {
  const { kind, classes, labels, weights, ratios, votes, flags } = outcomes;
  return {
    kind,
    classes,
    labels: pick(labels, rows),
    weights: pick(weights, rows),
    ratios: pick(ratios, rows),
    votes: pick(votes, rows),
    flags: pickDense(flags, rows),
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
