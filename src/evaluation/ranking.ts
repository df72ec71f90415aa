import { sum } from '../math/sum.js';
import { eachTie, spearman } from './correlation.js';

const NDCG_DEPTH = 5;
export const FEWEST_REVIEWS_TO_RANK = 5;

/** NDCG@5. Tied scores share their mean gain (McSherry and Najork, 2008). */
export function ndcg(scores: readonly number[], gains: readonly number[]): number {
  const dcg = (by: readonly number[]): number => {
    let total = 0;
    eachTie(
      by.map((value) => -value),
      (indices, place) => {
        const gain = indices.reduce((all, index) => all + gains[index], 0) / indices.length;
        for (let at = place; at < Math.min(place + indices.length, NDCG_DEPTH); at++)
          total += gain / Math.log2(at + 2);
      },
    );
    return total;
  };
  return dcg(scores) / dcg(gains);
}

export type Order = 'model' | 'newest' | 'longest' | 'random' | 'usefulness';

/** How well each order puts a product's helpful reviews first, as a mean over products. */
export interface RankingQuality {
  products: number;
  rows: number;
  orders: { order: Order; ndcg: number; spearman: number }[];
}

export interface RankedRows {
  products: ArrayLike<number>;
  /** The helpful share, or the upvotes. */
  gains: ArrayLike<number>;
  scores: ArrayLike<number>;
  /** Empty where the model gives none. */
  usefulness?: ArrayLike<number>;
  days: ArrayLike<number>;
  lengths: ArrayLike<number>;
}

/** Over the products that have enough labelled reviews, not all alike. Null if there are none. */
export function rankingQuality({
  products,
  gains,
  scores,
  usefulness = [],
  days,
  lengths,
}: RankedRows): RankingQuality | null {
  const groups: number[][] = [];
  eachTie(
    Float64Array.from(products, (product) => (Number.isNaN(product) ? -1 : product)),
    (rows) => {
      const isRankable =
        rows.length >= FEWEST_REVIEWS_TO_RANK && rows.some((row) => gains[row] !== gains[rows[0]]);
      if (isRankable && !Number.isNaN(products[rows[0]])) groups.push([...rows]);
    },
  );
  if (groups.length === 0) return null;
  // With all rows tied, NDCG is exactly its mean over random orders.
  const keys: Partial<Record<Order, (row: number) => number>> = {
    model: (row) => scores[row],
    newest: (row) => days[row] || 0,
    longest: (row) => lengths[row],
    random: () => 0,
    ...(usefulness.length > 0 && { usefulness: (row: number) => usefulness[row] }),
  };
  const mean = (measure: (rows: number[], truth: number[]) => number): number =>
    sum(
      groups.map((rows) =>
        measure(
          rows,
          rows.map((row) => gains[row]),
        ),
      ),
    ) / groups.length;
  return {
    products: groups.length,
    rows: sum(groups.map(({ length }) => length)),
    orders: Object.entries(keys).map(([order, key]) => ({
      order: order as Order,
      ndcg: mean((rows, truth) => ndcg(rows.map(key), truth)),
      spearman: mean((rows, truth) => spearman(rows.map(key), truth) ?? 0),
    })),
  };
}
