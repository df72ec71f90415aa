import erfc from '@stdlib/math-base-special-erfc';
import tCdf from '@stdlib/stats-base-dists-t-cdf';
import { wilsonInterval, Z_95 } from '../../evaluation/intervals.js';
import type { Estimate } from '../../evaluation/intervals.js';

/** All p-values here are two-sided, and null where a test has nothing to go on. */

export interface Share {
  hits: number;
  trials: number;
}

export interface Moments {
  count: number;
  mean: number;
  variance: number;
}

export function normalP(z: number): number | null {
  return Number.isFinite(z) ? erfc(Math.abs(z) / Math.SQRT2) : null;
}

/**
 * Fisher's exact test. Each table's probability comes from its neighbour's by a ratio, starting
 * at the likeliest, so there are no factorials to overflow and millions of rows cost little.
 */
export function fisherP(first: Share, second: Share): number | null {
  if (first.trials === 0 || second.trials === 0) return null;
  const [hits, rows] = [first.hits + second.hits, first.trials + second.trials];
  const mode = Math.floor(((first.trials + 1) * (hits + 1)) / (rows + 2));
  const upFrom = (k: number): number =>
    ((hits - k) * (first.trials - k)) / ((k + 1) * (second.trials - hits + k + 1));
  const weights = new Map([[mode, 1]]);
  for (let k = mode, weight = 1; (weight *= upFrom(k)) > 1e-305; k++) weights.set(k + 1, weight);
  for (let k = mode - 1, weight = 1; k >= 0 && (weight /= upFrom(k)) > 1e-305; k--)
    weights.set(k, weight);
  // Tables that are as likely but for rounding count too, as in R and SciPy.
  const observed = (weights.get(first.hits) ?? 0) * (1 + 1e-7);
  let [extreme, total] = [0, 0];
  for (const weight of weights.values()) {
    total += weight;
    if (weight <= observed) extreme += weight;
  }
  return extreme / total;
}

export function welchP(first: Moments, second: Moments): number | null {
  const [a, b] = [first.variance / first.count, second.variance / second.count];
  if (first.count < 2 || second.count < 2 || !(a + b > 0)) return null;
  const freedom = (a + b) ** 2 / (a ** 2 / (first.count - 1) + b ** 2 / (second.count - 1));
  return 2 * tCdf(-Math.abs(first.mean - second.mean) / Math.sqrt(a + b), freedom);
}

/** The first share less the second, with Newcombe's (1998) interval, built from Wilson's. */
export function shareDifference(first: Share, second: Share): Estimate | null {
  if (first.trials === 0 || second.trials === 0) return null;
  const [a, b] = [first.hits / first.trials, second.hits / second.trials];
  const [[aLow, aHigh], [bLow, bHigh]] = [first, second].map(({ hits, trials }) =>
    wilsonInterval(hits, trials),
  );
  return {
    value: a - b,
    interval: [a - b - Math.hypot(a - aLow, bHigh - b), a - b + Math.hypot(aHigh - a, b - bLow)],
  };
}

export interface PooledOdds {
  oddsRatio: Estimate | null;
  p: number | null;
}

/**
 * The Mantel-Haenszel odds ratio over strata, with the interval of Robins, Breslow and Greenland
 * (1986), and the Cochran-Mantel-Haenszel test with no continuity correction.
 */
export function mantelHaenszel(strata: readonly (readonly [Share, Share])[]): PooledOdds {
  let [r, s, pr, mixed, qs, excess, variance] = [0, 0, 0, 0, 0, 0, 0];
  for (const [first, second] of strata) {
    const [a, b, c, d] = [
      first.hits,
      first.trials - first.hits,
      second.hits,
      second.trials - second.hits,
    ];
    const n = a + b + c + d;
    const [ownR, ownS, p, q] = [(a * d) / n, (b * c) / n, (a + d) / n, (b + c) / n];
    [r, s, pr, mixed, qs] = [
      r + ownR,
      s + ownS,
      pr + p * ownR,
      mixed + p * ownS + q * ownR,
      qs + q * ownS,
    ];
    excess += a - ((a + b) * (a + c)) / n;
    variance += ((a + b) * (c + d) * (a + c) * (b + d)) / (n * n * (n - 1));
  }
  const reach = Math.exp(
    Z_95 * Math.sqrt(pr / (2 * r * r) + mixed / (2 * r * s) + qs / (2 * s * s)),
  );
  return {
    oddsRatio: r > 0 && s > 0 ? { value: r / s, interval: [r / s / reach, (r / s) * reach] } : null,
    p: normalP(excess / Math.sqrt(variance)),
  };
}

/** Holm's (1979) correction for making all of these tests. */
export function holm(pValues: readonly (number | null)[]): (number | null)[] {
  const order = pValues
    .flatMap((p, index) => (p === null ? [] : [{ p, index }]))
    .sort((a, b) => a.p - b.p);
  const corrected = [...pValues];
  let floor = 0;
  order.forEach(
    ({ p, index }, rank) =>
      (corrected[index] = floor = Math.min(1, Math.max(floor, p * (order.length - rank)))),
  );
  return corrected;
}
