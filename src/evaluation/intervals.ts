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

/** The mean of `count` numbers, with its normal interval. */
export function estimateMean(count: number, valueAt: (index: number) => number): Estimate {
  let [total, squares] = [0, 0];
  for (let index = 0; index < count; index++) {
    const value = valueAt(index);
    total += value;
    squares += value * value;
  }
  const mean = total / count;
  const reach =
    Z_95 * Math.sqrt(Math.max(0, squares - total * mean) / Math.max(1, count - 1) / count);
  return { value: mean, interval: [mean - reach, mean + reach] };
}
