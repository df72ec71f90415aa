import { rowsOf } from '../../engine/engine.js';
import type { Engine } from '../../engine/engine.js';
import { withEngine } from '../../engine/open.js';
import type { Files } from '../../common/files.js';
import type { Field } from '../../common/review.js';
import { sum } from '../../math/sum.js';
import { holm, mantelHaenszel } from './inference.js';
import type { PooledOdds } from './inference.js';
import { scanReviews } from '../../engine/scan.js';
import { WHOLE_STARS } from '../ratings.js';
import { countIf } from '../../engine/engine.js';
import type { StatisticsCounts, StatisticsOptions } from '../../engine/scan.js';
import { compare, compareCategories } from './comparison.js';
import type { CategoryPair, Cell, Comparison } from './comparison.js';
import { conclude } from './conclusion.js';

export interface VineOptions extends StatisticsOptions {
  /** The filter: 20 votes and a helpful share of 0.5, by default. */
  minVotes?: number;
  minShare?: number;
  /** Keep only the products that have a Vine review. */
  vineProducts?: boolean;
  /** How many products to list. 10 by default. */
  top?: number;
}

export interface WithinProducts extends PooledOdds {
  /** The products that have both kinds of review. */
  products: number;
}

export interface VineProduct {
  productId: string;
  productTitle: string | null;
  vine: { reviews: number; fiveStar: number };
  other: { reviews: number; fiveStar: number };
}

export interface VineReport {
  conclusion: string;
  data: StatisticsCounts;
  filter: { minVotes: number; minShare: number; vineProducts?: true };
  /** The reviews left after each step. `usable` ones have stars and a Vine flag. */
  funnel: Record<'usable' | 'enoughVotes' | 'helpful', { reviews: number; vine: number }>;
  /** After the filter, and before it. */
  overall: Comparison;
  unfiltered: Comparison;
  /** After the filter. Null where the files don't say which purchases are verified. */
  verified: Comparison | null;
  unverified: Comparison | null;
  /** Null without product ids. */
  withinProducts: { overall: WithinProducts; unfiltered: WithinProducts } | null;
  /** The products with most Vine reviews, before the filter. */
  products: VineProduct[];
  /** After the filter. The `corrected` p-values allow for testing every category. */
  categories: (Comparison & {
    category: string;
    corrected: Pick<Comparison, 'fisherP' | 'welchP'>;
  })[];
  betweenCategories: CategoryPair[];
}

/** Are paid Vine reviews more positive than others? */
export async function vine(files: Files, options: VineOptions = {}): Promise<VineReport> {
  const { minVotes = 20, minShare = 0.5, top = 10, vineProducts } = options;
  const votes: Field[] = minVotes > 0 || minShare > 0 ? ['helpfulVotes', 'totalVotes'] : [];
  const columns = {
    productTitle: 'CASE WHEN vine THEN productTitle END',
    hasVotes: `coalesce(totalVotes, 0) >= ${minVotes.toExponential()}`,
    isHelpful: `coalesce(CAST(helpfulVotes AS DOUBLE) / nullif(totalVotes, 0), 0) >= ${minShare.toExponential()}`,
  };
  const required: Field[] = ['vine', 'stars', ...votes];
  if (vineProducts) required.push('productId');
  const kept = vineProducts ? 'productId IN (SELECT productId FROM reviews WHERE vine)' : 'TRUE';
  return withEngine(options, async (engine) => {
    const wanted = {
      required,
      checked: required,
      fields: ['category', 'productId', 'vine', 'verified', 'stars'] as const,
      columns: () => columns,
    };
    const { data, sources } = await scanReviews(engine, files, wanted, options);
    const keys = 'category, vine, verified, stars, hasVotes, isHelpful';
    const usable = await rowsOf<Cell>(
      engine,
      `SELECT ${keys}, count(*) AS total FROM reviews WHERE vine IS NOT NULL AND stars IS NOT NULL AND ${kept} GROUP BY ${keys}`,
    );
    const voted = usable.filter(({ hasVotes }) => hasVotes);
    const passing = voted.filter(({ isHelpful }) => isHelpful);
    const step = (cells: Cell[]): { reviews: number; vine: number } => ({
      reviews: sum(cells.map(({ total }) => total)),
      vine: sum(cells.map((cell) => (cell.vine ? cell.total : 0))),
    });
    const has = (field: Field): boolean => sources.some(({ mapping }) => mapping[field]);
    const within = (isVerified: boolean): Comparison | null =>
      has('verified') ? compare(passing.filter(({ verified }) => verified === isVerified)) : null;
    const overall = compare(passing);
    return {
      conclusion: conclude(overall),
      data,
      filter: { minVotes, minShare, ...(vineProducts && { vineProducts }) },
      funnel: { usable: step(usable), enoughVotes: step(voted), helpful: step(passing) },
      overall,
      unfiltered: compare(usable),
      verified: within(true),
      unverified: within(false),
      ...(has('productId') ? await byProduct(engine, top) : { withinProducts: null, products: [] }),
      ...byCategory(usable, passing),
    };
  });
}

function byCategory(
  usable: Cell[],
  passing: Cell[],
): Pick<VineReport, 'categories' | 'betweenCategories'> {
  const keyOf = ({ category }: Pick<Cell, 'category'>): string =>
    (category ?? 'unnamed').toLowerCase();
  // Of spellings that differ only in case, the first in order names them all.
  const names = new Map(
    usable
      .map(({ category }) => category ?? 'unnamed')
      .sort()
      .reverse()
      .map((name) => [name.toLowerCase(), name]),
  );
  const cells = new Map(
    [...names.keys()]
      .sort()
      .map((key) => [names.get(key) ?? key, passing.filter((cell) => keyOf(cell) === key)]),
  );
  const compared = [...cells].map(([category, own]) => ({ category, ...compare(own) }));
  const corrected = holm(compared.flatMap(({ fisherP, welchP }) => [fisherP, welchP]));
  return {
    categories: compared.map((each, at) => ({
      ...each,
      corrected: { fisherP: corrected[2 * at], welchP: corrected[2 * at + 1] },
    })),
    betweenCategories: compareCategories(cells),
  };
}

type ProductRow = Pick<VineProduct, 'productId' | 'productTitle'> &
  Record<'vineReviews' | 'vineFives' | 'otherReviews' | 'otherFives', number>;

async function byProduct(
  engine: Engine,
  top: number,
): Promise<Pick<VineReport, 'withinProducts' | 'products'>> {
  const productsWhere = async (condition: string): Promise<VineProduct[]> => {
    const rows = await rowsOf<ProductRow>(
      engine,
      `SELECT productId, min(productTitle) AS productTitle,
        ${countIf('vine')} AS vineReviews, ${countIf(`vine AND ${WHOLE_STARS} = 5`)} AS vineFives,
        ${countIf('NOT vine')} AS otherReviews, ${countIf(`NOT vine AND ${WHOLE_STARS} = 5`)} AS otherFives
      FROM reviews WHERE ${condition} AND productId IN (SELECT productId FROM reviews WHERE vine AND ${condition})
      GROUP BY productId ORDER BY vineReviews DESC, productId`,
    );
    return rows.map(
      ({ productId, productTitle, vineReviews, vineFives, otherReviews, otherFives }) => ({
        productId,
        productTitle,
        vine: { reviews: vineReviews, fiveStar: vineFives },
        other: { reviews: otherReviews, fiveStar: otherFives },
      }),
    );
  };
  const all = await productsWhere('stars IS NOT NULL');
  const passing = await productsWhere('stars IS NOT NULL AND hasVotes AND isHelpful');
  return {
    withinProducts: { overall: pooled(passing), unfiltered: pooled(all) },
    products: all.slice(0, top),
  };
}

function pooled(products: VineProduct[]): WithinProducts {
  const shareOf = ({
    reviews,
    fiveStar,
  }: VineProduct['vine']): { hits: number; trials: number } => ({
    hits: fiveStar,
    trials: reviews,
  });
  const strata = products
    .filter(({ other }) => other.reviews > 0)
    .map((product) => [shareOf(product.vine), shareOf(product.other)] as const);
  return { products: strata.length, ...mantelHaenszel(strata) };
}
