import * as z from 'zod';
import { rowsWhere } from '../../math/matrix.js';
import { Random } from '../../math/random.js';
import { checkLengths, classesOf, parseOptions } from './inputs.js';
import type { Label } from './inputs.js';

export interface SplitOptions {
  /** 0.2 by default. */
  testShare?: number;
  /** `cut` first cuts every class to the size of the smallest. `none` by default. */
  balance?: 'none' | 'cut';
  seed?: number;
}

export interface Split<Item, Own> {
  train: Item[];
  trainLabels: Own[];
  test: Item[];
  testLabels: Own[];
}

const splitOptions = z.strictObject({
  testShare: z.number().gt(0).lt(1).default(0.2),
  balance: z.enum(['none', 'cut']).default('none'),
  seed: z.int().min(0).default(42),
});

/**
 * Shuffles the items, and sets the same share of each class apart. A class of two or more is on
 * both sides.
 *
 * @example
 * const { testLabels } = stratifiedSplit(['a', 'b', 'c', 'd'], [0, 0, 1, 1], { testShare: 0.5 });
 * testLabels.sort(); // [0, 1]
 */
export function stratifiedSplit<Item, Own extends Label>(
  items: ArrayLike<Item>,
  labels: ArrayLike<Own>,
  options: SplitOptions = {},
): Split<Item, Own> {
  const { testShare, balance, seed } = parseOptions('stratifiedSplit', splitOptions, options);
  checkLengths({ items, labels });
  const classes = new Map(
    classesOf(Array.from(labels)).map((label) => [label, { size: 0, taken: 0 }]),
  );
  const classOf = (row: number): { size: number; taken: number } =>
    classes.get(labels[row]) ?? { size: 0, taken: 0 };
  for (let row = 0; row < labels.length; row++) classOf(row).size++;
  const smallest = [...classes.values()].reduce(
    (least, { size }) => Math.min(least, size),
    Infinity,
  );
  const random = new Random(seed);
  const [train, test]: number[][] = [[], []];
  for (const row of random.choose(rowsWhere(items.length))) {
    const own = classOf(row);
    const kept = balance === 'cut' ? smallest : own.size;
    const tested = Math.min(kept - 1, Math.max(1, Math.round(kept * testShare)));
    if (own.taken < kept) (own.taken++ < tested ? test : train).push(row);
  }
  // A large class fills its share early, so each side is shuffled again.
  const [trainRows, testRows] = [train, test].map((rows) => [
    ...random.choose(Uint32Array.from(rows)),
  ]);
  return {
    train: trainRows.map((row) => items[row]),
    trainLabels: trainRows.map((row) => labels[row]),
    test: testRows.map((row) => items[row]),
    testLabels: testRows.map((row) => labels[row]),
  };
}
