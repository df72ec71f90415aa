import { execFileSync } from 'node:child_process';
import { startPostgres } from '../test/support/postgres.js';
import { helpful, otherVersion, peer } from './commands.js';
import { cached, copyOf, gzipped, reviews } from './files.js';
import { compare } from './measure.js';
import { ROWS } from './options.js';

const PROFILED = Math.min(ROWS, 200_000);
const TABLES = {
  review_id_table:
    'review_id TEXT PRIMARY KEY, customer_id INTEGER, product_id TEXT, product_parent INTEGER, review_date DATE',
  products_table: 'product_id TEXT PRIMARY KEY, product_title TEXT',
  customers_table: 'customer_id INT PRIMARY KEY, customer_count INT',
  vine_table:
    'review_id TEXT PRIMARY KEY, star_rating INTEGER, helpful_votes INTEGER, total_votes INTEGER, vine TEXT, verified_purchase TEXT',
};

export async function books() {
  for (const [form, file] of Object.entries({
    unpacked: await reviews(ROWS),
    gzipped: await gzipped(ROWS),
  })) {
    await compare(`All of books, every year included, ${form}`, {
      helpful: helpful('books', file, '--json'),
      Polars: peer('polars_books.py', file),
    });
  }
}

export async function booksTenfold() {
  const commands = {};
  for (const rows of [ROWS, 10 * ROWS])
    commands[`${rows} rows`] = helpful(
      'books',
      await gzipped(rows, 1),
      '--json',
      '--memory',
      '600MB',
    );
  await compare('books, gzipped, with --memory 600MB', commands, { isLong: true });
}

export async function words() {
  const command = helpful('words', await reviews(ROWS), '--json');
  await compare('words', { helpful: command, ...otherVersion(command) }, { isLong: true });
}

export async function profile() {
  const lines = await reviews(PROFILED);
  const csv = await copyOf(`reviews-${PROFILED}.csv`, () => `FROM '${lines}'`, 'FORMAT csv');
  await compare(`profile of ${PROFILED} rows`, {
    'JSON Lines': helpful('profile', lines, '--json'),
    CSV: helpful('profile', csv, '--json'),
  });
}

/** Up to a million of the reviews in the AWS form, with random review ids. */
function awsReviews() {
  const flat = (column) => `translate(${column}, chr(9) || chr(10) || chr(13), '   ')`;
  const query = async () => `
    SELECT 'US' AS marketplace, hash(reviewerID, asin) % 900000 + 10000000 AS customer_id, 'R' || upper(md5((row_number() OVER ())::VARCHAR)[:13]) AS review_id,
      asin AS product_id, hash(asin) % 999999999 AS product_parent, 'The product with the number ' || asin AS product_title, 'Electronics' AS product_category,
      overall::INT AS star_rating, helpful[1] AS helpful_votes, helpful[2] AS total_votes, 'N' AS vine, 'Y' AS verified_purchase,
      ${flat('summary')} AS review_headline, ${flat('reviewText')} AS review_body, make_timestamp(unixReviewTime * 1000000)::DATE AS review_date
    FROM '${await reviews(ROWS)}' LIMIT 1000000`;
  return copyOf(`aws-${ROWS}.tsv`, query, "FORMAT csv, DELIMITER '\t', QUOTE '', ESCAPE ''");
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
      `Loading ${Math.min(ROWS, 1e6)} reviews into PostgreSQL`,
      { 'psql \\copy': psql(copies), helpful: helpful('load', file, '--to', server.url) },
      { before, hasMemory: false },
    );
  } finally {
    server.stop();
  }
}
