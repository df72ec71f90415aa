import { accessing } from '../system/file-error.js';
import { createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { DuckDbEngine } from '../engine/duckdb/engine.js';
import { HelpfulError, messageOf } from '../common/errors.js';
import type { Observer } from '../common/observer.js';
import type { Connection } from '../reviews/inputs/postgres/connect.js';
import { SCHEMA, TABLE_NAMES } from './tables.js';
import type { TableName } from './tables.js';

export interface TableCounts {
  table: string;
  /** The rows that the files give, and how many of those were new. */
  rows: number;
  added: number;
}

/** Any number would do, so long as every load takes the same. */
const LOAD_LOCK = 7_140_223;

/** Fills the four tables in one transaction. Rows whose key is there already stay as they are. */
export async function fillTables(
  { client, name }: Connection,
  engine: DuckDbEngine,
  queries: Record<TableName, string>,
  observer: Observer,
): Promise<TableCounts[]> {
  const filler = new TableFiller(client, engine, observer);
  try {
    await client.query(`BEGIN; SELECT pg_advisory_xact_lock(${LOAD_LOCK})`);
    const counts: TableCounts[] = [];
    for (const table of TABLE_NAMES) await filler.prepare(table);
    for (const table of TABLE_NAMES) counts.push(await filler.fill(table, queries[table]));
    await filler.finish();
    await client.query('COMMIT');
    return counts;
  } catch (error) {
    if (error instanceof HelpfulError) throw error;
    throw new HelpfulError(
      `The load into ${name} failed: ${messageOf(error)}.`,
      "Nothing was changed. Check the tables' columns and the user's rights, and run it again.",
    );
  }
}

interface TableState {
  isNew: boolean;
  isEmpty: boolean;
  /** Those of our columns that the table has. */
  columns: string[];
}

class TableFiller {
  private readonly states = new Map<TableName, TableState>();

  constructor(
    private readonly client: pg.Client,
    private readonly engine: DuckDbEngine,
    private readonly observer: Observer,
  ) {}

  async prepare(table: TableName): Promise<void> {
    const wanted = Object.keys(SCHEMA[table]);
    const found = await this.client.query<{ attname: string }>(
      'SELECT attname FROM pg_attribute WHERE attrelid = to_regclass($1)',
      [table],
    );
    if (found.rows.length === 0) {
      // Its key is added when it is full, which is much quicker than growing an index.
      await this.client.query(
        `CREATE TABLE ${table} (${wanted.map((column) => `${column} ${SCHEMA[table][column]}`).join(', ')})`,
      );
      this.states.set(table, { isNew: true, isEmpty: true, columns: wanted });
      return;
    }
    const columns = wanted.filter((column) => found.rows.some(({ attname }) => attname === column));
    const lacking = wanted.filter((column) => !columns.includes(column));
    const vital = lacking.find((column) => column === wanted[0] || column.startsWith('customer_'));
    if (vital)
      throw new HelpfulError(
        `The table ${table} exists, but has no column ${vital}.`,
        'Nothing was changed. Add the column, or load into another database.',
      );
    if (lacking.length > 0)
      this.observer.onWarning?.(
        `The table ${table} has no column ${lacking.join(' or ')}, so that is not loaded.`,
      );
    await this.client.query(`LOCK TABLE ${table} IN SHARE ROW EXCLUSIVE MODE`);
    this.states.set(table, {
      isNew: false,
      isEmpty: (await this.client.query(`SELECT FROM ${table} LIMIT 1`)).rowCount === 0,
      columns,
    });
  }

  async fill(table: TableName, query: string): Promise<TableCounts> {
    const { client } = this;
    const { isEmpty, columns } = this.states.get(table) as TableState;
    const [key, list] = [columns[0], columns.join(', ')];
    this.observer.onProgress?.({
      stage: `Loading ${table}`,
      done: TABLE_NAMES.indexOf(table) / TABLE_NAMES.length,
    });
    // PostgreSQL's text can't hold a zero byte. Sorted keys make its index cheap to build.
    const values = columns.map((column) =>
      SCHEMA[table][column] === 'TEXT' ? `replace(${column}, chr(0), '') AS ${column}` : column,
    );
    const sorted = `SELECT ${values.join(', ')} FROM (${query}) ORDER BY 1`;
    if (isEmpty) {
      const rows = await this.copy(sorted, `${table} (${list})`);
      return { table, rows, added: rows };
    }
    await client.query(
      `CREATE TEMP TABLE staged_${table} ON COMMIT DROP AS SELECT ${list} FROM ${table} LIMIT 0`,
    );
    const rows = await this.copy(sorted, `staged_${table}`);
    await client.query(`ANALYZE staged_${table}`);
    // Not ON CONFLICT, since a table made by a notebook may have no key.
    const inserted =
      await client.query(`INSERT INTO ${table} (${list}) SELECT ${list} FROM staged_${table} AS staged
      WHERE NOT EXISTS (SELECT FROM ${table} AS old WHERE old.${key} = staged.${key})`);
    return { table, rows, added: inserted.rowCount ?? 0 };
  }

  async finish(): Promise<void> {
    for (const [table, { isNew, columns }] of this.states) {
      if (isNew) await this.client.query(`ALTER TABLE ${table} ADD PRIMARY KEY (${columns[0]})`);
    }
    if (this.states.get('customers_table')?.isEmpty && this.states.get('review_id_table')?.isEmpty)
      return;
    // Counted afresh, so that a review that is loaded twice is still counted once.
    await this.client.query(`UPDATE customers_table AS customer SET customer_count = counted.reviews
      FROM (SELECT customer_id, count(*) AS reviews FROM review_id_table GROUP BY customer_id) AS counted
      WHERE counted.customer_id = customer.customer_id AND customer.customer_count IS DISTINCT FROM counted.reviews`);
  }

  private async copy(query: string, target: string): Promise<number> {
    const path = this.engine.workingFolder.newPath();
    await accessing('write', path, () => this.engine.copy(query, path, 'csv'));
    const stream = this.client.query(copyFrom(`COPY ${target} FROM STDIN (FORMAT csv, HEADER)`));
    await pipeline(createReadStream(path), stream);
    await rm(path);
    return stream.rowCount;
  }
}
