import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from '@jest/globals';
import type { Client } from 'pg';
import { listInputs } from '../../../../src/reviews/inputs/list.js';
import { commandIn, until } from '../../../support/cli.js';
import { SAMPLE, workspace } from '../../../support/files.js';
import { startPostgres } from '../../../support/postgres.js';
import { awsFile } from '../../../support/reviews.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const TEXT = 'a "b" \\n \\ \n\r\t\u0001\u0002 é 😀';
let server: Awaited<ReturnType<typeof startPostgres>>;
let client: Client;

async function rowsOf(table?: string) {
  const [input] = await listInputs([server.url], { table });
  const chunks = [];
  for await (const chunk of input.open()) chunks.push(chunk);
  const lines = Buffer.concat(chunks).toString().trimEnd().split('\n');
  return lines.map((line) => JSON.parse(line));
}

beforeAll(async () => {
  server = await startPostgres();
  client = await server.connect();
  await client.query(`CREATE SCHEMA "My Shop"; CREATE TABLE "My Shop"."Odd""One" (t text, j json);
    CREATE TABLE empty (text text); CREATE VIEW "Mixed" AS SELECT 1 AS n; CREATE VIEW mixed AS SELECT 2 AS n;
    CREATE SEQUENCE counter; CREATE VIEW writing AS SELECT nextval('counter');
    CREATE VIEW numbers AS SELECT generate_series(1, 1000000000) AS n;
    CREATE VIEW failing AS SELECT 1 / (90000 - n) AS n FROM numbers;
    CREATE VIEW many AS SELECT repeat(CASE n % 2 WHEN 0 THEN 'fine book ' ELSE 'poor toy ' END, 90) || n AS text,
      1 + n % 5 AS stars, 1 + n % 3 * 9 AS helpful_votes, 20 AS total_votes FROM generate_series(1, 3000) AS n`);
  await client.query('INSERT INTO "My Shop"."Odd""One" VALUES ($1, $2)', [TEXT, '{\r\n"a": 1}']);
});
afterAll(async () => {
  await client.end();
  server.stop();
});

it('gives vine the same figures from the table that load wrote as from the file', async () => {
  const reviews = Array.from({ length: 60 }, (_, n) => ({
    review_id: `R${n}`,
    star_rating: 1 + (n % 5),
    vine: n % 3 ? 'N' : 'Y',
    helpful_votes: 20,
    total_votes: 30,
  }));
  const file = write(awsFile(reviews));
  await helpful.json(['load', file, '--to', server.url]);
  const url = server.url.replace('postgres:', 'postgresql:');
  const { overall } = await helpful.json(['vine', url, '--table', 'vine_table']);
  expect(overall).toBeDefined();
  expect(overall).toEqual((await helpful.json(['vine', file])).overall);
});

it.each(['My Shop.Odd"One', '"My Shop"."Odd""One"'])('reads %s unaltered', async (table) => {
  expect(await rowsOf(table)).toEqual([{ t: TEXT, j: { a: 1 } }]);
});

it('takes a name as it is spelt before it folds the case', async () => {
  expect([await rowsOf('Mixed'), await rowsOf('public.MIXED')]).toEqual([[{ n: 1 }], [{ n: 2 }]]);
});

it.each([
  [undefined, /Give --table[^]*Choose from: "Mixed", /],
  ['nothing; --', /no table or view nothing[^]*empty, /],
  ['empty', /empty in .* has no rows/],
  ['writing', /read-only transaction/],
  ['failing', /Cannot read failing.*division by zero/],
])('explains why it cannot read the table %s', async (table, message) => {
  await expect(rowsOf(table)).rejects.toThrow(message);
});

it('warns of --table with no database', async () => {
  const warnings: string[] = [];
  await listInputs([SAMPLE], { table: 'many', onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringContaining('read whole')]);
});

it('streams a huge view, and hangs up when the reader stops', async () => {
  const [input] = await listInputs([server.url], { table: 'numbers' });
  for await (const chunk of input.open()) if (chunk.length > 0) break;
  const ours = "SELECT FROM pg_stat_activity WHERE application_name = 'helpful'";
  await until(async () => (await client.query(ours)).rowCount === 0);
});

it('fails, and does not end quietly, when the connection is lost half-way', async () => {
  const failure = expect(rowsOf('numbers')).rejects.toThrow('Cannot read numbers');
  const stop = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE query LIKE 'COPY%'";
  await until(async () => (await client.query(stop)).rowCount);
  await failure;
});

it('trains on a table with a test file, and neither prints nor records the password', async () => {
  const result = await helpful.run(['train', server.url, '--table', 'many', '--test', SAMPLE], {
    env: { HELPFUL_RUNS: path('runs') },
  });
  expect(result).toMatchObject({ code: 0 });
  const kept = readdirSync(path('runs')).map((name) => readFileSync(path(`runs/${name}`), 'utf8'));
  expect(JSON.stringify([result, kept])).not.toContain(server.password);
});
