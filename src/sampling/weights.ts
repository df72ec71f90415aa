import { classWeights, pickOutcomes } from '../features/outcomes.js';
import type { Outcomes } from '../features/outcomes.js';
import type { Labelling } from '../model/buckets.js';
import { sum } from '../math/sum.js';
import type { SamplingSettings } from '../recipes/schema.js';
import type { Sample } from './sample.js';

/** Weights on the buckets would bias the estimates of a number, so it has none. */
export function samplingFor({ kind }: Labelling, asked: SamplingSettings): SamplingSettings {
  return kind === 'number' && asked.balance !== 'cut' ? { ...asked, balance: 'none' } : asked;
}

/** The outcomes of some rows, with weights of mean 1 that balance the buckets as asked. */
export function weightedOutcomes(
  { outcomes, facts }: Sample,
  rows: Uint32Array,
  { balance }: Pick<SamplingSettings, 'balance'>,
): Outcomes {
  const picked = pickOutcomes({ ...outcomes, weights: outcomes.votes }, rows);
  const { classes, labels, weights } = picked;
  weights.fill(1);
  if (balance === 'none') return picked;
  const groupOf = (row: number): number =>
    balance === 'weightByCategory' ? facts.category[rows[row]] : 0;
  const sizes = new Map<number, Float64Array>();
  const sizesAt = (row: number): Float64Array =>
    sizes.get(groupOf(row)) ?? new Float64Array(classes);
  for (let row = 0; row < rows.length; row++) {
    const own = sizesAt(row);
    if (own[labels[row]]++ === 0) sizes.set(groupOf(row), own);
  }
  for (const own of sizes.values())
    own.set(own.map((size) => sum(own) / own.filter(Boolean).length / size));
  for (let row = 0; row < rows.length; row++) weights[row] = sizesAt(row)[labels[row]];
  return picked;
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
