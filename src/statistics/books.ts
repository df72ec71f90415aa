import { rowsOf } from '../engine/engine.js';
import type { Engine } from '../engine/engine.js';
import { withEngine } from '../engine/open.js';
import type { Files } from '../common/files.js';
import { cleanMarkup } from '../text/markup.js';
import { scanReviews } from '../engine/scan.js';
import { WHOLE_STARS } from './ratings.js';
import { countIf } from '../engine/engine.js';
import type { StatisticsCounts, StatisticsOptions } from '../engine/scan.js';

export interface BooksOptions extends StatisticsOptions {
  /** The length of each list. 10 by default. */
  top?: number;
  /** Report only this year, beside all time. */
  year?: number;
  /** How many of the most reviewed products are eligible as top or lowest rated. 100 by default. */
  pool?: number;
  /** Count all editions of a parent product as one. */
  byParent?: boolean;
}

export interface ProductFigures {
  /** With `byParent`, the parent's id. */
  productId: string;
  productTitle: string | null;
  /** Its Amazon page, where the id is an ASIN; for a parent, that of its most reviewed edition. */
  link: string | null;
  reviews: number;
  fiveStar: number;
  oneStar: number;
  meanStars: number | null;
  /** The mean that its stars are 95% sure to reach, which few reviews cannot make high. */
  lowerBound: number | null;
  /** (five-star + one-star) / all other ratings, where each of the two outnumbers those. */
  controversy: number | null;
}

export const PRODUCT_LISTS = [
  'mostReviewed',
  'mostFiveStar',
  'mostOneStar',
  'topRated',
  'topRatedByBound',
  'lowestRated',
  'mostControversial',
] as const;
export type ProductList = (typeof PRODUCT_LISTS)[number];

export interface Period extends Record<ProductList, ProductFigures[]> {
  reviews: number;
  topReviewers: { reviewerId: string; reviewerName: string | null; reviews: number }[];
}

export interface BooksReport {
  data: StatisticsCounts;
  pool: number;
  allTime: Period;
  years: Record<string, Period>;
}

const ALL_TIME = 0;

/** With one made-up rating of each value, whose sum is 15 and sum of squares 55: a Dirichlet prior. */
const PRIOR_MEAN = '((starSum + 15) / (rated + 5))';
const LOWER_BOUND = `${PRIOR_MEAN} - 1.645e0 * sqrt(((starSquares + 55) / (rated + 5) - ${PRIOR_MEAN} * ${PRIOR_MEAN}) / (rated + 6))`;

/** Leaders among products and reviewers, for all time and for each year. Ties break by id. */
export async function books(files: Files, options: BooksOptions = {}): Promise<BooksReport> {
  const { top = 10, pool = 100, year, byParent } = options;
  const columns = {
    item: byParent ? 'coalesce(parentId, productId)' : 'productId',
    edition: byParent ? 'productId' : 'CAST(NULL AS STRING)',
    period: `CAST(${year === undefined ? 'year(date)' : `CASE WHEN year(date) = ${year} THEN year(date) END`} AS SMALLINT)`,
  };
  return withEngine(options, async (engine) => {
    const wanted = {
      required: ['productId'],
      checked: ['stars', 'date'],
      fields: ['productTitle', 'reviewerId', 'reviewerName', 'stars'],
      columns: () => columns,
    } as const;
    const { data, sources } = await scanReviews(engine, files, wanted, options);
    if (byParent && !sources.some(({ mapping }) => mapping.parentId))
      options.onWarning?.('The files name no parent products, so editions stay apart.');
    options.onProgress?.({ stage: 'Counting' });
    const periods = await countPeriods(engine);
    if (year !== undefined && !periods.has(year))
      options.onWarning?.(`There are no reviews from ${year}.`);
    await addProducts(engine, periods, top, pool);
    await addReviewers(engine, periods, top);
    const { [ALL_TIME]: allTime, ...years } = Object.fromEntries(periods);
    return { data, pool, allTime, years };
  });
}

async function countPeriods(engine: Engine): Promise<Map<number, Period>> {
  const counts = await rowsOf<{ period: number | null; total: number }>(
    engine,
    'SELECT period, count(*) AS total FROM reviews GROUP BY period',
  );
  const empty = (reviews: number): Period => ({
    reviews,
    topReviewers: [],
    ...(Object.fromEntries(PRODUCT_LISTS.map((list) => [list, [] as ProductFigures[]])) as Record<
      ProductList,
      ProductFigures[]
    >),
  });
  const periods = new Map([[ALL_TIME, empty(counts.reduce((all, { total }) => all + total, 0))]]);
  for (const { period, total } of counts) if (period !== null) periods.set(period, empty(total));
  return periods;
}

/** A query for the rows of a table of yearly sums, and for their totals as the period ALL_TIME. */
function withAllTime(table: string, key: string, sums: string[]): string {
  const totals = sums.map(
    (name) => `CAST(sum(${name}) AS ${name.startsWith('star') ? 'DOUBLE' : 'BIGINT'}) AS ${name}`,
  );
  return `SELECT period, ${key}, ${sums.join(', ')} FROM ${table} WHERE period IS NOT NULL
    UNION ALL SELECT ${ALL_TIME} AS period, ${key}, ${totals.join(', ')} FROM ${table} GROUP BY ${key}`;
}

/**
 * A query for the `size` rows of each period with the highest `figure`, and their `place`. The
 * lowest figure that can lead is found first, which needs no sort.
 */
function leaders(rows: string, figure: string, id: string, size: number): string {
  const placed = (columns: string, from: string, order: string): string =>
    `SELECT * FROM (SELECT ${columns}, row_number() OVER (PARTITION BY period ORDER BY ${order}) AS place FROM ${from}) AS ranked WHERE place <= ${size}`;
  const given = `(SELECT * FROM ${rows}) AS given`;
  const bars = `SELECT period, min(figure) AS bar FROM (${placed(`period, ${figure} AS figure`, given, `${figure} DESC`)}) AS tops GROUP BY period`;
  return placed(
    '*',
    `${given} JOIN (${bars}) AS bars USING (period) WHERE ${figure} >= bar`,
    `${figure} DESC, ${id}`,
  );
}

async function addProducts(
  engine: Engine,
  periods: Map<number, Period>,
  top: number,
  pool: number,
): Promise<void> {
  await engine.keep(
    'yearly',
    `SELECT period, item, count(*) AS reviews, count(stars) AS rated, sum(stars) AS starSum, sum(stars * stars) AS starSquares,
      ${countIf(`${WHOLE_STARS} = 5`)} AS fiveStar, ${countIf(`${WHOLE_STARS} = 1`)} AS oneStar
    FROM reviews WHERE item IS NOT NULL GROUP BY period, item`,
  );
  const others = '(rated - fiveStar - oneStar)';
  await engine.keep(
    'products',
    `SELECT period, item, reviews, fiveStar, oneStar, starSum, starSum / nullif(rated, 0) AS meanStars, ${LOWER_BOUND} AS lowerBound,
      CASE WHEN ${others} > 0 AND least(fiveStar, oneStar) > ${others} THEN CAST(fiveStar + oneStar AS DOUBLE) / ${others} END AS controversy
    FROM (${withAllTime('yearly', 'item', ['reviews', 'rated', 'starSum', 'starSquares', 'fiveStar', 'oneStar'])}) AS sums`,
  );
  const figures = 'period, item, reviews, fiveStar, oneStar, meanStars, lowerBound, controversy';
  const poolBy = (figure: string): string =>
    `SELECT ${figures} FROM (${leaders(`products WHERE ${figure} > 0`, figure, 'item', pool)}) AS pooled`;
  await engine.keep('popular', poolBy('reviews'));
  await engine.keep('starred', poolBy('starSum'));
  const lists: Record<ProductList, [rows: string, figure: string]> = {
    mostReviewed: ['products', 'reviews'],
    mostFiveStar: ['products WHERE fiveStar > 0', 'fiveStar'],
    mostOneStar: ['products WHERE oneStar > 0', 'oneStar'],
    topRated: ['popular SEMI JOIN starred USING (period, item)', 'meanStars'],
    topRatedByBound: ['products WHERE lowerBound IS NOT NULL', 'lowerBound'],
    lowestRated: ['popular WHERE meanStars IS NOT NULL', '-meanStars'],
    mostControversial: ['products WHERE controversy IS NOT NULL', 'controversy'],
  };
  const selects = Object.entries(lists).map(
    ([list, [rows, figure]]) =>
      `SELECT '${list}' AS list, place, ${figures} FROM (${leaders(rows, figure, 'item', top)}) AS listed`,
  );
  await engine.keep('leaders', selects.join(' UNION ALL '));
  const [titles, editions] = [
    await commonest(engine, 'item', 'productTitle'),
    await commonest(engine, 'item', 'edition'),
  ];
  type Row = Omit<ProductFigures, 'productId' | 'productTitle' | 'link'> & {
    list: ProductList;
    period: number;
    item: string;
  };
  for (const { list, period, item, ...counts } of await rowsOf<Row>(
    engine,
    `SELECT list, ${figures} FROM leaders ORDER BY place`,
  )) {
    const asin = (editions.get(item) ?? item).toUpperCase();
    const link = /^(B[\dA-Z]{9}|\d{9}[\dX])$/.test(asin)
      ? `https://www.amazon.com/dp/${asin}`
      : null;
    periods
      .get(period)
      ?.[list].push({ productId: item, productTitle: titles.get(item) ?? null, link, ...counts });
  }
}

async function addReviewers(
  engine: Engine,
  periods: Map<number, Period>,
  top: number,
): Promise<void> {
  const counts = (period: string, condition: string): string =>
    `SELECT ${period} AS period, reviewerId, count(*) AS reviews FROM reviews WHERE reviewerId IS NOT NULL AND ${condition} GROUP BY 1, 2`;
  await engine.keep(
    'reviewers',
    `${counts('period', 'period IS NOT NULL')} UNION ALL ${counts(`CAST(${ALL_TIME} AS INT)`, 'TRUE')}`,
  );
  await engine.keep('leaders', leaders('reviewers', 'reviews', 'reviewerId', top));
  const names = await commonest(engine, 'reviewerId', 'reviewerName');
  type Row = Record<'period' | 'reviews', number> & { reviewerId: string };
  for (const { period, reviewerId, reviews } of await rowsOf<Row>(
    engine,
    'SELECT period, reviewerId, reviews FROM leaders ORDER BY place',
  )) {
    periods
      .get(period)
      ?.topReviewers.push({ reviewerId, reviewerName: names.get(reviewerId) ?? null, reviews });
  }
}

/** For each key among the leaders: the value that its reviews give most often. */
async function commonest(engine: Engine, key: string, value: string): Promise<Map<string, string>> {
  const rows = await rowsOf<{ id: string; name: string }>(
    engine,
    `SELECT ${key} AS id, ${value} AS name, count(*) AS total FROM reviews WHERE ${value} IS NOT NULL AND ${key} IN (SELECT ${key} FROM leaders)
    GROUP BY 1, 2 ORDER BY total, name DESC`,
  );
  return new Map(rows.map(({ id, name }) => [id, cleanMarkup(name)]));
}
