import { rowsWhere } from '../math/matrix.js';

/** Calls `visit` with each run of equal values, lowest first, and the run's first place. */
export function eachTie(
  values: ArrayLike<number>,
  visit: (indices: Uint32Array, place: number) => void,
): void {
  const order = rowsWhere(values.length).sort((a, b) => values[a] - values[b]);
  for (let start = 0, end = 1; start < order.length; start = end++) {
    while (end < order.length && values[order[end]] === values[order[start]]) end++;
    visit(order.subarray(start, end), start);
  }
}

/** Pearson's correlation. Null if either side is constant. */
export function pearson(
  first: ArrayLike<number>,
  second: ArrayLike<number>,
  weights?: ArrayLike<number>,
): number | null {
  // Welford's updates, in which a constant has a variance of exactly 0.
  let [total, meanA, meanB, squaresA, squaresB, products] = [0, 0, 0, 0, 0, 0];
  for (let at = 0; at < first.length; at++) {
    const weight = weights?.[at] ?? 1;
    const [a, b] = [first[at] - meanA, second[at] - meanB];
    total += weight;
    meanA += (weight / total) * a;
    meanB += (weight / total) * b;
    squaresA += weight * a * (first[at] - meanA);
    squaresB += weight * b * (second[at] - meanB);
    products += weight * a * (second[at] - meanB);
  }
  const scale = Math.sqrt(squaresA * squaresB);
  return scale > 0 ? products / scale : null;
}

function ranksOf(values: ArrayLike<number>): Float64Array {
  const ranks = new Float64Array(values.length);
  eachTie(values, (indices, place) => {
    for (const index of indices) ranks[index] = place + indices.length / 2;
  });
  return ranks;
}

/** Spearman's rank correlation, with ties at their mean rank. Null if either side is constant. */
export function spearman(first: ArrayLike<number>, second: ArrayLike<number>): number | null {
  return pearson(ranksOf(first), ranksOf(second));
}
