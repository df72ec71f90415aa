import { sum } from '../math/sum.js';

/**
 * The area under the ROC curve: the chance that a positive outscores a negative, with ties as
 * halves. Null unless there are both. Each list must be sorted.
 */
function areaUnder(positives: Float64Array, negatives: Float64Array): number | null {
  let [below, upTo, wins] = [0, 0, 0];
  for (const score of positives) {
    while (negatives[below] < score) below++;
    while (negatives[upTo] <= score) upTo++;
    wins += (below + upTo) / 2;
  }
  const pairs = positives.length * negatives.length;
  return pairs > 0 ? wins / pairs : null;
}

export interface Roc {
  /** The area under the curve, for this bucket against the others. Null unless there are both. */
  auc: number | null;
  /** Points of the curve: the shares of the others' rows and of its own that pass a threshold. */
  roc: [falsePositives: number, truePositives: number][];
}

const CURVE_STEPS = 20;

/** The share of a sorted list that is at or above a value. */
function shareFrom(sorted: Float64Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return 1 - low / sorted.length;
}

/** `scores` has the sorted scores of each bucket's rows, and `weights` each bucket's total. */
export function rocOf(bucket: number, scores: Float64Array[], weights: readonly number[]): Roc {
  const own = scores[bucket];
  const others = [...scores.keys()].filter((other) => other !== bucket && weights[other] > 0);
  if (own.length === 0 || others.length === 0) return { auc: null, roc: [] };
  const overOthers = (valueOf: (sorted: Float64Array) => number): number =>
    sum(others.map((other) => weights[other] * valueOf(scores[other]))) /
    sum(others.map((other) => weights[other]));
  const inner = Array.from({ length: CURVE_STEPS }, (_, step): [number, number] => {
    const threshold = own[Math.floor((own.length * (CURVE_STEPS - 1 - step)) / CURVE_STEPS)];
    return [overOthers((sorted) => shareFrom(sorted, threshold)), shareFrom(own, threshold)];
  });
  return {
    auc: overOthers((sorted) => areaUnder(own, sorted) ?? 0),
    roc: [[0, 0], ...inner, [1, 1]],
  };
}

export interface FlagFigures {
  flag: string;
  /** The rows that say yes or no, and those that say yes. */
  rows: number;
  positives: number;
  auc: number | null;
}

/** `actual` has 1, 0 or NaN for each row and flag, as `probabilities` has a number. */
export function evaluateFlags(
  flags: readonly string[],
  actual: ArrayLike<number>,
  probabilities: Float64Array,
): FlagFigures[] {
  return flags.map((flag, column) => {
    const [positives, negatives] = [1, 0].map((value) =>
      probabilities.filter((_, at) => at % flags.length === column && actual[at] === value).sort(),
    );
    return {
      flag,
      rows: positives.length + negatives.length,
      positives: positives.length,
      auc: areaUnder(positives, negatives),
    };
  });
}
