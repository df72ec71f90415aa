import { sum } from '../math/sum.js';

/** A 95% confidence interval. */
export type Interval = [low: number, high: number];

export const Z_95 = 1.959963984540054;

/** Wilson's (1927) score interval for a share, which holds up at small counts and near 0 or 1. */
export function wilsonInterval(hits: number, trials: number): Interval {
  if (trials === 0) return [0, 1];
  const square = Z_95 ** 2;
  const centre = (hits + square / 2) / (trials + square);
  const reach =
    (Z_95 * Math.sqrt((hits * (trials - hits)) / trials + square / 4)) / (trials + square);
  return [hits === 0 ? 0 : centre - reach, hits === trials ? 1 : centre + reach];
}

export interface Estimate {
  value: number;
  interval: Interval;
}

/** The weighted mean of `count` numbers, with its normal interval. */
export function estimateMean(
  count: number,
  valueAt: (index: number) => number,
  weightAt: (index: number) => number = () => 1,
): Estimate {
  const values = new Float64Array(count).map((_, index) => valueAt(index));
  const weights = values.map((_, index) => weightAt(index));
  const total = sum(weights);
  const mean = values.reduce((all, value, index) => all + weights[index] * value, 0) / total;
  const squares = values.reduce(
    (all, value, index) => all + (weights[index] * (value - mean)) ** 2,
    0,
  );
  const reach = (Z_95 * Math.sqrt((squares * count) / Math.max(1, count - 1))) / total;
  return { value: mean, interval: [mean - reach, mean + reach] };
}
