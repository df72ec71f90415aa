import { rowsOf } from '../engine/engine.js';
import type { Engine, ScannedSource } from '../engine/engine.js';
import { repeatedPositions } from '../engine/repeats.js';
import type { Field } from '../common/review.js';

export type TableName = 'products_table' | 'customers_table' | 'review_id_table' | 'vine_table';

/** The columns of each table and their PostgreSQL types. The first is the primary key. */
export const SCHEMA: Record<TableName, Record<string, string>> = {
  // In the order that foreign keys, if a user has added some, would need.
  products_table: { product_id: 'TEXT', product_title: 'TEXT' },
  customers_table: { customer_id: 'INT', customer_count: 'INT' },
  review_id_table: {
    review_id: 'TEXT',
    customer_id: 'INTEGER',
    product_id: 'TEXT',
    product_parent: 'INTEGER',
    review_date: 'DATE',
  },
  vine_table: {
    review_id: 'TEXT',
    star_rating: 'INTEGER',
    helpful_votes: 'INTEGER',
    total_votes: 'INTEGER',
    vine: 'TEXT',
    verified_purchase: 'TEXT',
  },
};

export const TABLE_NAMES = Object.keys(SCHEMA) as TableName[];

export const TABLE_FIELDS: readonly Field[] = [
  'id',
  'reviewerId',
  'productId',
  'parentId',
  'productTitle',
  'date',
  'stars',
  'helpfulVotes',
  'totalVotes',
  'vine',
  'verified',
];

/** A way in which the reviews don't fit the tables. */
export interface Misfit {
  field: Field;
  problem: string;
}

export async function findMisfits(
  engine: Engine,
  sources: readonly ScannedSource[],
): Promise<Misfit[]> {
  // The round trip also catches "007", which would come back as another id.
  const isNoInteger = (field: string): string =>
    `coalesce(CAST(try_cast(${field} AS INT) AS STRING), '') <> ${field}`;
  const checks: [Field, condition: string, explain: (example: string) => string][] = [
    ['id', 'id IS NULL', () => 'no review id, which is the key of review_id_table and vine_table'],
    [
      'reviewerId',
      isNoInteger('reviewerId'),
      (id) => `a customer id such as "${id}", but customer_id is an INTEGER`,
    ],
    [
      'parentId',
      isNoInteger('parentId'),
      (id) => `a parent id such as "${id}", but product_parent is an INTEGER`,
    ],
    [
      'stars',
      'stars <> floor(stars)',
      (stars) => `stars such as ${stars}, but star_rating is an INTEGER`,
    ],
  ];
  const misfits: Misfit[] = [];
  for (const [field, condition, explain] of checks) {
    const [{ total, example, source }] = await rowsOf<{
      total: number;
      example: string;
      source: number;
    }>(
      engine,
      `SELECT count(*) AS total, min(${field}) AS example, min(source) AS source FROM reviews WHERE ${condition}`,
    );
    if (total > 0)
      misfits.push({
        field,
        problem: `${total} ${total === 1 ? 'review has' : 'reviews have'} ${explain(example)} (first in ${sources[source].summary.file}).`,
      });
  }
  return misfits;
}

/**
 * A query for each table, with one row for each key. A field in `misfits` keeps its own type.
 * Of reviews with one id, the one with most votes is taken; of a product's titles, the commonest.
 */
export async function tableQueries(
  engine: Engine,
  misfits: readonly Misfit[],
): Promise<Record<TableName, string>> {
  const whole = (field: Field): string =>
    misfits.some((misfit) => misfit.field === field) ? field : `CAST(${field} AS INT)`;
  const flag = (field: Field): string =>
    `CASE WHEN ${field} THEN 'Y' WHEN NOT ${field} THEN 'N' END`;
  const fields = TABLE_FIELDS.filter((field) => field !== 'id');
  await engine.keep('repeats', repeatedPositions('SELECT * FROM reviews', 'id', fields));
  const distinct = 'reviews ANTI JOIN repeats USING (position)';
  return {
    products_table: `SELECT productId AS product_id, productTitle AS product_title FROM (
      SELECT *, row_number() OVER (PARTITION BY productId ORDER BY uses DESC, productTitle) AS place FROM (
        SELECT productId, productTitle, count(productTitle) AS uses FROM reviews WHERE productId IS NOT NULL GROUP BY 1, 2
      ) AS titles) AS ranked WHERE place = 1`,
    customers_table: `SELECT ${whole('reviewerId')} AS customer_id, CAST(count(*) AS INT) AS customer_count
      FROM ${distinct} WHERE reviewerId IS NOT NULL GROUP BY 1`,
    // A Vine table alone adds no row here, so that the full file can fill it later.
    review_id_table: `SELECT id AS review_id, ${whole('reviewerId')} AS customer_id, productId AS product_id,
      ${whole('parentId')} AS product_parent, date AS review_date
      FROM ${distinct} WHERE id IS NOT NULL AND (reviewerId IS NOT NULL OR productId IS NOT NULL OR date IS NOT NULL)`,
    vine_table: `SELECT id AS review_id, ${whole('stars')} AS star_rating, helpfulVotes AS helpful_votes, totalVotes AS total_votes,
      ${flag('vine')} AS vine, ${flag('verified')} AS verified_purchase FROM ${distinct} WHERE id IS NOT NULL`,
  };
}
