import { asColumns, rowsOf } from '../../src/engine/engine.js';
import type { EngineOptions } from '../../src/engine/engine.js';
import { withDuckDb } from '../../src/engine/open.js';
import { FIELDS } from '../../src/common/review.js';
import type { Field, Review } from '../../src/common/review.js';

/** Reads files as every command does, and gives back all that came of it. */
export function read(
  files: string | string[],
  options: EngineOptions = {},
  checked: readonly Field[] = FIELDS,
) {
  const warnings: string[] = [];
  return withDuckDb(
    { ...options, onWarning: (message) => warnings.push(message) },
    async (engine) => {
      const { counts, sources } = await engine.scan('reviews', [files].flat(), {
        required: [],
        checked,
        columns: () => asColumns(FIELDS),
      });
      const reviews = await rowsOf<Review>(
        engine,
        `SELECT ${FIELDS.join()} FROM reviews ORDER BY position`,
      );
      return { reviews, counts, warnings, summary: sources[0].summary };
    },
  );
}

export const query = <Row>(sql: string) => withDuckDb({}, (engine) => rowsOf<Row>(engine, sql));

export const copy = (sql: string, path: string) =>
  withDuckDb({}, (engine) => engine.save(sql, path, 'parquet')).then(() => path);

export const AWS_HEADER =
  'marketplace customer_id review_id product_id product_parent product_title product_category star_rating helpful_votes total_votes vine verified_purchase review_headline review_body review_date'.split(
    ' ',
  );

const AWS_DEFAULTS = [
  'US',
  '11',
  'R1',
  '0316769487',
  '77',
  'A Novel',
  'Books',
  '5',
  '2',
  '3',
  'N',
  'Y',
  'Fine',
  'A fine read.',
  '2015-08-31',
];

export const awsCells = (changes: Record<string, string | number> = {}) =>
  AWS_HEADER.map((name, at) => String(changes[name] ?? AWS_DEFAULTS[at]));

export const awsFile = (rows: Record<string, string | number>[]) =>
  [AWS_HEADER, ...rows.map(awsCells)].map((cells) => `${cells.join('\t')}\n`).join('');

const quoted = (cell: string, delimiter = ',') =>
  /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;

export const csv = (rows: string[][], delimiter = ',') =>
  rows.map((cells) => `${cells.map((cell) => quoted(cell, delimiter)).join(delimiter)}\n`).join('');
