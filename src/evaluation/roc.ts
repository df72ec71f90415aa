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
