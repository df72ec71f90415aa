import { sum } from '../math/sum.js';
import { wilsonInterval } from './intervals.js';
import type { Interval } from './intervals.js';

/** Counts or weights, as [actual][predicted]. */
export type Confusion = readonly (readonly number[])[];

export interface Balance {
  /** The mean recall of the buckets that have rows, which no size of a bucket can flatter. */
  balancedAccuracy: number;
  balancedAccuracyInterval: Interval;
  /** The balanced accuracy of always naming one bucket. */
  chance: number;
}

export function balanceOf(counts: Confusion): Balance {
  const present = counts.flatMap((row, bucket) =>
    sum(row) > 0 ? { hits: row[bucket], rows: sum(row) } : [],
  );
  const balancedAccuracy = sum(present.map(({ hits, rows }) => hits / rows)) / present.length;
  // Kish's (1965) effective size: the number of unweighted rows that would be as precise.
  const size = present.length ** 2 / sum(present.map(({ rows }) => 1 / rows));
  return {
    balancedAccuracy,
    balancedAccuracyInterval: wilsonInterval(balancedAccuracy * size, size),
    chance: 1 / present.length,
  };
}

export function accuracyOf(confusion: Confusion): number {
  return sum(confusion.map((row, bucket) => row[bucket])) / sum(confusion.map(sum));
}

export function figuresByBucket(
  confusion: Confusion,
): Record<'precision' | 'recall' | 'f1', number>[] {
  return confusion.map((row, bucket) => {
    const [actual, predicted] = [sum(row), sum(confusion.map((other) => other[bucket]))];
    const over = (total: number): number => (total > 0 ? row[bucket] / total : 0);
    return { precision: over(predicted), recall: over(actual), f1: over((actual + predicted) / 2) };
  });
}

/** Cohen's (1968) kappa, in which a miss by two buckets costs four times a miss by one. */
export function quadraticKappa(confusion: Confusion): number | null {
  const actual = confusion.map(sum);
  const predicted = confusion.map((_, bucket) => sum(confusion.map((row) => row[bucket])));
  const cost = (cell: (row: number, column: number) => number): number =>
    sum(
      confusion.flatMap((cells, row) =>
        cells.map((_, column) => (row - column) ** 2 * cell(row, column)),
      ),
    );
  const byChance = cost((row, column) => (actual[row] * predicted[column]) / sum(actual));
  return byChance > 0 ? 1 - cost((row, column) => confusion[row][column]) / byChance : null;
}
