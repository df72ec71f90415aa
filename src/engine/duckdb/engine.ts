import { join, resolve } from 'node:path';
import { makeFolder, replaceFile } from '../../system/atomic.js';
import { WorkingFolder } from '../../system/temporary.js';
import { TextIndex } from '../../reviews/cells/text-index.js';
import { refuseIfMisread, Tally } from '../../reviews/rejects.js';
import type { Source } from '../../reviews/source.js';
import { duckdbDialect } from '../dialect.js';
import { rowsOf, selectList } from '../engine.js';
import type {
  Columns,
  Engine,
  EngineOptions,
  Scan,
  ScannedSource,
  ScanRequest,
  TableFormat,
} from '../engine.js';
import { reviewSql } from '../review-sql.js';
import { Database } from './database.js';
import { PartReader } from './part-reader.js';
import { PARQUET_GROUP_ROWS } from './parts.js';
import type { Part } from './parts.js';
import { RejectLog } from './reject-log.js';
import type { Refused } from './reject-log.js';

const FILE_OPTIONS = {
  parquet: 'FORMAT parquet, COMPRESSION zstd',
  csv: 'FORMAT csv, HEADER',
  json: 'FORMAT json',
};

const PARQUET_PART_ROWS = 16 * PARQUET_GROUP_ROWS;

/** The embedded engine. It reads every format. */
export class DuckDbEngine implements Engine {
  readonly dialect = duckdbDialect;
  readonly workingFolder: WorkingFolder;
  readonly reader: PartReader;
  readonly rejects: RejectLog;
  readonly database: Database;

  constructor(options: EngineOptions) {
    this.workingFolder = new WorkingFolder();
    try {
      this.database = new Database(options, this.workingFolder.newPath());
    } catch (error) {
      this.workingFolder.remove();
      throw error;
    }
    this.reader = new PartReader(this.database, this.workingFolder, options);
    this.rejects = new RejectLog(this.workingFolder.newPath(), options);
  }

  async scan(relation: string, files: readonly string[], request: ScanRequest): Promise<Scan> {
    const { database, reader, rejects } = this;
    const table = `${relation}_read`;
    const tally = new Tally();
    const sources: ScannedSource[] = [];
    const { leavesText } = request;
    const texts = leavesText && { ...leavesText, index: new TextIndex(leavesText.workingFolder) };
    let first = 0;
    const select = (source: Source, raw: Part['relation']): string => {
      const columns = request.columns(source);
      if (texts && source.access.kind === 'records') columns.text = 'CAST(NULL AS STRING)';
      return `SELECT ${selectList(columns)}, ${sources.length} AS source, reject
        FROM (${reviewSql(raw, source, request.checked, duckdbDialect)})`;
    };
    const added = (columns: string, condition: string): string =>
      `SELECT CAST(rowid - ${first} AS INT) AS row${columns} FROM ${table} WHERE rowid >= ${first} AND ${condition}`;
    const neededRows = async (): Promise<number[]> => {
      const rows: number[] = [];
      for await (const { row } of database.batches(added('', texts?.neededWhere ?? 'TRUE')))
        rows.push(...(row as number[]));
      return rows;
    };
    async function* read(source: Source): AsyncGenerator<ScannedSource> {
      if (sources.length === 0)
        await database.run(`CREATE TABLE ${table} AS ${select(source, NO_ROWS)}`);
      const escapes =
        (source.access.kind === 'records' && source.access.lines?.layout.escapes) || 'none';
      let rows = 0;
      for await (const part of reader.parts(source, request, PARQUET_PART_ROWS)) {
        const count = await database.run(
          `INSERT INTO ${table} ${select(source, part.relation)}`,
          part.cells,
        );
        const refused = await rowsOf<Refused>(database, added(', reject', 'reject IS NOT NULL'));
        await rejects.account(part, count, refused, source.summary.file, tally);
        if (part.cells) await texts?.index.add(part.cells.batches, first, escapes, neededRows);
        first += count;
        rows += count - refused.length;
      }
      yield { ...source, rows };
    }
    for await (const source of reader.eachSource(files, request, read)) sources.push(source);
    await texts?.index.finish();
    await database.run(`CREATE VIEW ${relation} AS
      SELECT * EXCLUDE (reject), rowid AS position FROM ${table} WHERE reject IS NULL`);
    await rejects.publish();
    if (!request.readsAll) refuseIfMisread(tally.counts());
    return { counts: tally.counts(), sources, findText: (position) => texts?.index.find(position) };
  }

  async keep(relation: string, query: string): Promise<void> {
    await this.database.run(`CREATE OR REPLACE TABLE ${relation} AS ${query}`);
  }

  batches(query: string): AsyncIterable<Columns> {
    return this.database.batches(query);
  }

  save(query: string, path: string, format: TableFormat): Promise<void> {
    return replaceFile(path, (draft) => this.copy(query, draft, format));
  }

  /** No file is replaced until every one has been written. */
  async saveAll(
    folder: string,
    queries: Record<string, string>,
    format: TableFormat,
  ): Promise<void> {
    await makeFolder(folder);
    const saveFrom = async ([first, ...rest]: [string, string][]): Promise<void> => {
      await replaceFile(join(folder, first[0]), async (draft) => {
        await this.copy(first[1], draft, format);
        if (rest.length > 0) await saveFrom(rest);
      });
    };
    await saveFrom(Object.entries(queries));
  }

  /** Writes straight to `path`, which must be a draft or a working file. */
  async copy(query: string, path: string, format: keyof typeof FILE_OPTIONS): Promise<void> {
    const target = this.dialect.literal(resolve(path));
    await this.database.run(
      `COPY (${query}) TO ${target} (${FILE_OPTIONS[format]}, USE_TMP_FILE false)`,
    );
  }

  async close(): Promise<void> {
    await this.database.close();
    this.workingFolder.remove();
  }
}

/** Gives a table its columns before any part is read. */
const NO_ROWS = {
  from: '(SELECT 1) WHERE FALSE',
  values: { text: { sql: "''", type: 'text' } },
  isTable: true,
} as const;
