import type { WorkingFolder } from '../system/temporary.js';
import type { TextSpan } from '../reviews/cells/text-reader.js';
import type { Needs } from '../reviews/fields/interpreter.js';
import type { ReadCounts } from '../reviews/rejects.js';
import type { KnownSource, ReadOptions } from '../reviews/source.js';
import type { Dialect } from './dialect.js';

export interface EngineOptions extends ReadOptions {
  /** A Spark Connect address such as sc://host:15002. The embedded DuckDB by default. */
  engine?: string;
  /** How many cores to use. All of them by default. */
  threads?: number;
  /** Queries spill to disk to keep the process within about this much, such as "2GB". */
  memory?: string;
}

export interface ScanRequest extends Needs {
  /** What to keep of each review: names, and SQL over the Review fields. */
  columns(source: KnownSource): Record<string, string>;
  /**
   * Lets the engine leave the column `text` empty, and the texts on disk for `findText`. Those that
   * meet the condition on the kept columns are written to `workingFolder` if their file can't give them again.
   */
  leavesText?: { workingFolder: WorkingFolder; neededWhere: string };
}

export interface ScannedSource extends KnownSource {
  rows: number;
}

export interface Scan {
  counts: ReadCounts;
  sources: ScannedSource[];
  /** Where the text of the review with this `position` is, if it was left behind. */
  findText(position: number): TextSpan | undefined;
}

/** Dates come back as YYYY-MM-DD, and all numbers as doubles. */
export type Value = string | number | boolean | null;
export type Columns = Record<string, Value[]>;
export type TableFormat = 'parquet' | 'csv';

/** Runs SQL over reviews. Jobs are written against this, so that they run on any engine. */
export interface Engine {
  readonly dialect: Dialect;
  /**
   * Reads the files once, and makes the accepted rows a relation of this name, with the
   * requested columns, `source` (an index into `sources`) and `position`.
   */
  scan(relation: string, files: readonly string[], request: ScanRequest): Promise<Scan>;
  /** Keeps a query's rows under a name. */
  keep(relation: string, query: string): Promise<void>;
  /** A query's rows in batches, column by column. */
  batches(query: string): AsyncIterable<Columns>;
  /** Writes each query's rows under its name in the folder. */
  saveAll(folder: string, queries: Record<string, string>, format: TableFormat): Promise<void>;
}

/** All the rows of a query that has few. */
export async function rowsOf<Row>(engine: Pick<Engine, 'batches'>, query: string): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of engine.batches(query))
    for (const row of toRows<Row>(batch)) rows.push(row);
  return rows;
}

export function toRows<Row>(batch: Columns): Row[] {
  const columns = Object.entries(batch);
  return columns[0][1].map((_, index) => {
    const row: Record<string, Value> = {};
    for (const [name, values] of columns) row[name] = values[index];
    return row as Row;
  });
}

export function selectList(columns: Record<string, string>): string {
  return Object.entries(columns)
    .map(([name, sql]) => `${sql} AS ${name}`)
    .join(', ');
}

/** Columns that are kept as they are. */
export function asColumns(names: readonly string[]): Record<string, string> {
  return Object.fromEntries(names.map((name) => [name, name]));
}

export async function countRows(engine: Engine, query: string): Promise<number> {
  const [{ total }] = await rowsOf<{ total: number }>(
    engine,
    `SELECT count(*) AS total FROM (${query}) AS counted`,
  );
  return total;
}

/** SQL for the number of rows that meet a condition. */
export function countIf(condition: string): string {
  return `count(CASE WHEN ${condition} THEN 1 END)`;
}
