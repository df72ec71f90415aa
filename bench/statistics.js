import { execFileSync } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { startPostgres } from '../test/support/postgres.js';
import { compare } from './measure.js';
import { cached, FULL_SIZE, helpful, peer, reviews } from './setup.js';

const TABLES = {
  review_id_table:
    'review_id TEXT PRIMARY KEY, customer_id INTEGER, product_id TEXT, product_parent INTEGER, review_date DATE',
  products_table: 'product_id TEXT PRIMARY KEY, product_title TEXT',
  customers_table: 'customer_id INT PRIMARY KEY, customer_count INT',
  vine_table:
    'review_id TEXT PRIMARY KEY, star_rating INTEGER, helpful_votes INTEGER, total_votes INTEGER, vine TEXT, verified_purchase TEXT',
};

export async function books() {
  await compare('All of books, every year included, on 1,689,188 rows', {
    helpful: helpful('books', reviews(FULL_SIZE), '--json'),
    pandas: peer('pandas_books.py', reviews(FULL_SIZE)),
  });
}

export async function booksTenfold() {
  const capped = (rows) => helpful('books', reviews(rows), '--json', '--memory', '600MB');
  await compare(
    'books with --memory 600MB',
    { '1,689,188 rows': capped(FULL_SIZE), '16,891,880 rows': capped(10 * FULL_SIZE) },
    { runs: 1 },
  );
}

/** A million of the timing reviews in the AWS form, with random review ids. */
async function awsReviews() {
  const path = cached('aws-1000000.tsv');
  if (existsSync(path)) return path;
  const connection = await (await DuckDBInstance.create()).connect();
  const flat = (column) => `translate(${column}, chr(9) || chr(10) || chr(13), '   ')`;
  await connection.run(`COPY (
    SELECT 'US' AS marketplace, hash(reviewerID, asin) % 900000 + 10000000 AS customer_id, 'R' || upper(md5((row_number() OVER ())::VARCHAR)[:13]) AS review_id,
      asin AS product_id, hash(asin) % 999999999 AS product_parent, 'The product with the number ' || asin AS product_title, 'Electronics' AS product_category,
      overall::INT AS star_rating, helpful[1] AS helpful_votes, helpful[2] AS total_votes, 'N' AS vine, 'Y' AS verified_purchase,
      ${flat('summary')} AS review_headline, ${flat('reviewText')} AS review_body, make_timestamp(unixReviewTime * 1000000)::DATE AS review_date
    FROM '${reviews(FULL_SIZE)}' LIMIT 1000000
  ) TO '${path}.part' (FORMAT csv, DELIMITER '\t', QUOTE '', ESCAPE '')`);
  renameSync(`${path}.part`, path);
  return path;
}

/** psql starts from four finished CSV files, sorted by key. We start from the raw reviews. */
export async function load() {
  const [file, folder] = [await awsReviews(), cached('tables')];
  const [node, ...writing] = helpful('load', file, '--to', folder, '--format', 'csv');
  execFileSync(node, writing);
  const server = await startPostgres();
  const psql = (statements) => [
    'psql',
    server.url,
    '--quiet',
    '--single-transaction',
    '-v',
    'ON_ERROR_STOP=1',
    ...statements.flatMap((sql) => ['-c', sql]),
  ];
  const copies = Object.entries(TABLES).flatMap(([table, columns]) => [
    `CREATE TABLE ${table} (${columns})`,
    `\\copy ${table} FROM '${folder}/${table}.csv' CSV HEADER`,
  ]);
  const before = () =>
    execFileSync(
      'psql',
      psql([`DROP TABLE IF EXISTS ${Object.keys(TABLES)}`, 'CHECKPOINT']).slice(1),
      { stdio: 'ignore' },
    );
  try {
    await compare(
      'Loading 1,000,000 reviews into PostgreSQL',
      { 'psql \\copy': psql(copies), helpful: helpful('load', file, '--to', server.url) },
      { before, hasMemory: false },
    );
  } finally {
    server.stop();
  }
}
