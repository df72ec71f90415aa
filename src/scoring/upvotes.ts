import { sum } from '../math/sum.js';

/** Even the newest review has been on show for about this many days. */
const SHORTEST_EXPOSURE = 7;
/** Added to both sides of the comparison (Jeffreys' prior), so that none is not infinitely few. */
const CAUTION = 0.5;
/** Voters pile on to what is at the top already, so the ratio counts only by its square root. */
const TRUST = 0.5;
const BISECTIONS = 40;

/**
 * What is usual for each of a product's reviews: its days on show, times the product's audience.
 * The audience is fitted on a log scale, so that one much-upvoted review doesn't set it.
 * An unknown age (NaN) counts as the mean of the others.
 */
export function usualUpvotes(upvotes: readonly number[], ages: readonly number[]): number[] {
  const known = ages.filter((age) => !Number.isNaN(age));
  const meanAge = sum(known) / Math.max(1, known.length);
  const exposures = ages.map((age) => SHORTEST_EXPOSURE + (Number.isNaN(age) ? meanAge : age));
  const observed = sum(upvotes.map(Math.log1p));
  const usualAt = (logRate: number): number[] => exposures.map((days) => days * Math.exp(logRate));
  let [low, high] = [-40, 25];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (sum(usualAt(middle).map(Math.log1p)) < observed) low = middle;
    else high = middle;
  }
  return usualAt(low);
}

/** Moves the odds of `prior` by how a review's upvotes compare with what is usual for it. */
export function updateByUpvotes(prior: number, upvotes: number, usual: number): number {
  const raised = prior * ((upvotes + CAUTION) / (usual + CAUTION)) ** TRUST;
  return raised / (raised + 1 - prior);
}
