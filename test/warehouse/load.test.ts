import { chmodSync, chownSync, readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from '@jest/globals';
import type { Client } from 'pg';
import { commandIn, until } from '../support/cli.js';
import { describeWithRealData, real, SAMPLE, workspace } from '../support/files.js';
import { startPostgres } from '../support/postgres.js';
import { awsFile, query, read } from '../support/reviews.js';
import { makeCertificate } from '../support/tls.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const TABLES = ['review_id_table', 'products_table', 'customers_table', 'vine_table'];
const NASTY = '=1+1 \'); DROP TABLE vine_table; -- "x", \\N';
const books = write(
  awsFile([
    {
      review_id: 'R1',
      product_title: NASTY,
      review_body: 'A &#34;fine&#34;<br />read &amp;lt; [[ASIN:B01 this]]',
    },
    { review_id: 'R2', product_title: NASTY, vine: 'y' },
    { review_id: 'R2', product_title: 'Another title', total_votes: 2 },
    { review_id: 'R3', customer_id: 12, product_id: 'P2' },
  ]),
);
const toys = write(
  awsFile([
    { review_id: 'R4', product_title: 'A third title' },
    { review_id: 'R3', customer_id: 12 },
    { review_id: 'R5', customer_id: 13 },
  ]),
);

describe('into PostgreSQL', () => {
  let server: Awaited<ReturnType<typeof startPostgres>>;
  let client: Client;
  const rows = async (sql: string) => (await client.query({ text: sql, rowMode: 'array' })).rows;
  const everything = async () => {
    const tables = [];
    for (const table of TABLES)
      tables.push(await rows(`SELECT CAST(t AS TEXT) FROM ${table} AS t ORDER BY 1`));
    return tables;
  };
  const load = (file: string, url = server.url) => helpful.json(['load', file, '--to', url]);

  beforeAll(async () => {
    server = await startPostgres();
    client = await server.connect();
  });
  afterAll(async () => {
    await client.end();
    await server.stop();
  });
  beforeEach(async () => void (await client.query(`DROP TABLE IF EXISTS ${TABLES.join()}`)));

  it('creates the four tables with their keys, and one row for each key', async () => {
    await load(books);
    expect(await rows('SELECT * FROM products_table ORDER BY 1')).toEqual([
      ['0316769487', NASTY],
      ['P2', 'A Novel'],
    ]);
    expect(await rows('SELECT * FROM customers_table ORDER BY 1')).toEqual([
      [11, 2],
      [12, 1],
    ]);
    expect(await rows("SELECT * FROM vine_table WHERE review_id = 'R2'")).toEqual([
      ['R2', 5, 2, 3, 'Y', 'Y'],
    ]);
    expect((await everything())[0][0]).toEqual(['(R1,11,0316769487,77,2015-08-31)']);
    expect(
      await rows(
        "SELECT count(*)::int FROM pg_constraint WHERE contype = 'p' AND conrelid::regclass::text LIKE '%\\_table' AND connamespace = 'public'::regnamespace",
      ),
    ).toEqual([[4]]);
  });

  it('changes nothing when a file is loaded twice', async () => {
    await load(books);
    const before = await everything();
    expect((await load(books)).tables.map(({ added }) => added)).toEqual([0, 0, 0, 0]);
    expect(await everything()).toEqual(before);
  });

  it('adds a second category, with the counts still right', async () => {
    await load(books);
    await load(toys);
    expect(await rows('SELECT * FROM customers_table ORDER BY 1')).toEqual([
      [11, 3],
      [12, 1],
      [13, 1],
    ]);
    expect(await rows('SELECT count(*)::int FROM products_table')).toEqual([[2]]);
  });

  it('works with a table that exists, with no key and fewer columns', async () => {
    await client.query(
      "CREATE TABLE vine_table (vine TEXT, review_id TEXT, note TEXT); INSERT INTO vine_table VALUES ('N', 'R1', 'mine')",
    );
    await load(books);
    expect(await rows('SELECT * FROM vine_table ORDER BY 2')).toEqual([
      ['N', 'R1', 'mine'],
      ['Y', 'R2', null],
      ['N', 'R3', null],
    ]);
  });

  it('leaves the tables as they were when it is killed half-way', async () => {
    await load(books);
    const before = await everything();
    // The last table's trigger waits for a lock that this test holds.
    await client.query(`CREATE OR REPLACE FUNCTION stall() RETURNS trigger AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END' LANGUAGE plpgsql;
      CREATE TRIGGER stall BEFORE INSERT ON vine_table FOR EACH ROW EXECUTE FUNCTION stall(); SELECT pg_advisory_lock(1)`);
    const { child, ended } = helpful.start(['load', toys, '--to', server.url], {
      env: { TMPDIR: folder },
    });
    await until(async () => (await rows('SELECT 1 FROM pg_locks WHERE NOT granted')).length > 0);
    child.kill('SIGKILL');
    await ended;
    await client.query('SELECT pg_advisory_unlock(1)');
    await until(
      async () =>
        (await rows("SELECT 1 FROM pg_stat_activity WHERE application_name = 'helpful'")).length ===
        0,
    );
    expect(await everything()).toEqual(before);
  });

  it('says why text customer ids do not fit', async () => {
    const { code, stderr } = await helpful.run(['load', SAMPLE, '--to', server.url]);
    expect([code, await rows("SELECT to_regclass('vine_table')")]).toEqual([1, [[null]]]);
    expect(stderr).toMatch(
      /customer id such as "U1\d+", but customer_id is an INTEGER[^]*--to FOLDER/,
    );
  });

  it('takes the PG* variables, and never prints the password', async () => {
    const { hostname, port, password } = new URL(server.url);
    const env = {
      PGHOST: hostname,
      PGPORT: port,
      PGUSER: 'postgres',
      PGPASSWORD: password,
      PGDATABASE: 'postgres',
    };
    const [good, bad] = [
      await helpful.run(['load', books], { env }),
      await helpful.run(['load', books, '--to', server.url.replace(password, 'WRONG')]),
    ];
    expect([good.code, bad.code]).toEqual([0, 1]);
    expect(bad.stderr).toContain('password authentication failed');
    expect(JSON.stringify([good, bad])).not.toMatch(new RegExp(`WRONG|${password}`));
  });

  it('uses TLS, and checks the certificate when asked to', async () => {
    await expect(load(books, `${server.url}?sslmode=require`)).rejects.toThrow(
      'does not support SSL',
    );
    const { key, certificate } = makeCertificate(server.folder);
    chmodSync(key, 0o600);
    chownSync(key, server.owner.uid, server.owner.gid);
    await client.query('ALTER SYSTEM SET ssl = on');
    await client.query('SELECT pg_reload_conf()');
    await until(async () => (await rows('SHOW ssl'))[0][0] === 'on');
    const named = server.url.replace('127.0.0.1', 'localhost');
    await expect(load(books, `${named}?sslmode=verify-full`)).rejects.toThrow(
      /self.signed certificate[^]*sslrootcert/,
    );
    expect(
      (await load(books, `${named}?sslmode=verify-full&sslrootcert=${certificate}`)).tables[3]
        .added,
    ).toBe(3);
    expect((await load(toys, `${server.url}?sslmode=require`)).tables[3].added).toBe(2);
  });

  describeWithRealData('from the real files', () => {
    it('keeps customer_count equal to the reviews loaded', async () => {
      for (const name of ['books', 'pacifier', 'books']) await load(real(`reviews/${name}.tsv.gz`));
      expect(
        await rows(
          'SELECT (SELECT count(*)::int FROM review_id_table), sum(customer_count)::int FROM customers_table',
        ),
      ).toEqual([[44_080, 44_080]]);
    });
  });
});

describe('into a folder', () => {
  it('writes the four tables and the cleaned reviews as Parquet', async () => {
    await helpful.json(['load', books, '--to', 'tables']);
    expect(readdirSync(path('tables')).sort()).toEqual(
      [...TABLES, 'reviews'].sort().map((name) => `${name}.parquet`),
    );
    expect(await query(`FROM '${path('tables/customers_table.parquet')}'`)).toEqual([
      { customer_id: 11, customer_count: 2 },
      { customer_id: 12, customer_count: 1 },
    ]);
    const [given, written] = [await read(books), await read(path('tables/reviews.parquet'))];
    expect(written.reviews).toEqual([
      { ...given.reviews[0], text: 'A "fine"\nread &lt; this' },
      ...given.reviews.slice(1),
    ]);
  });

  it('keeps formulas inert in CSV, and text ids as text', async () => {
    const { stderr } = await helpful.run([
      'load',
      books,
      SAMPLE,
      '--to',
      'sheets',
      '--format',
      'csv',
    ]);
    expect(readFileSync(path('sheets/products_table.csv'), 'utf8')).toContain(`0316769487,"'=1+1`);
    expect(readFileSync(path('sheets/customers_table.csv'), 'utf8')).toMatch(/^U1\d+,\d$/m);
    expect(stderr).toContain('3000 reviews have no review id');
  });
});
