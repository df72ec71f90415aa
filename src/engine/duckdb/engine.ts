import { readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { HelpfulError, messageOf } from '../../errors.js';
import { checkWritable, makeFolder, replaceFile } from '../../files/atomic.js';
import { Scratch } from '../../files/temporary.js';
import { wholeLines } from '../../reviews/bytes/line-chunks.js';
import { CHUNK_BYTES, damagedArchive, readBytes } from '../../reviews/bytes/stream.js';
import { objectRecord } from '../../reviews/formats/json-lines.js';
import { LineIndex } from '../../reviews/line-index.js';
import type { TextFile } from '../../reviews/line-text.js';
import type { Sample } from '../../reviews/mapping.js';
import { openSources } from '../../reviews/open.js';
import type { Needs } from '../../reviews/interpreter.js';
import type { PackedChunk } from '../../reviews/packed-chunk.js';
import { columnsOfObjects, RecordTooLong } from '../../reviews/records.js';
import { Tally } from '../../reviews/rejects.js';
import type { Source } from '../../reviews/source.js';
import { duckdbDialect } from '../dialect.js';
import { countRows, rowsOf, selectList } from '../engine.js';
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
import { Partitioner } from './parts.js';
import type { Part } from './parts.js';
import { RejectLog } from './reject-log.js';
import { readParquet } from './relations.js';

const PARQUET_SAMPLE_ROWS = 1000;
const PROGRESS_INTERVAL_MS = 200;
const FILE_OPTIONS = {
  parquet: 'FORMAT parquet, COMPRESSION zstd',
  csv: 'FORMAT csv, HEADER',
  json: 'FORMAT json',
};

/** Rows whose text was left in their file. */
interface LeftBehind {
  first: number;
  file: TextFile;
  index: LineIndex;
}

/** The embedded engine. It reads every format, and can also hand reviews over as a stream. */
export class DuckDbEngine implements Engine {
  readonly dialect = duckdbDialect;
  private readonly rejects: RejectLog;

  private constructor(
    private readonly database: Database,
    readonly scratch: Scratch,
    private readonly options: EngineOptions,
  ) {
    this.rejects = new RejectLog(database, scratch.newPath(), options);
  }

  static async open(options: EngineOptions): Promise<DuckDbEngine> {
    const scratch = new Scratch();
    try {
      return new DuckDbEngine(await Database.open(scratch.newPath(), options), scratch, options);
    } catch (error) {
      scratch.remove();
      throw error;
    }
  }

  async scan(relation: string, files: readonly string[], request: ScanRequest): Promise<Scan> {
    const table = `${relation}_read`;
    const tally = new Tally();
    const sources: ScannedSource[] = [];
    const leftBehind: LeftBehind[] = [];
    let first = 0;
    let hasTable = false;
    for await (const source of this.sources(files, request)) {
      const select = (part: Pick<Part, 'relation'>, canFetchText: boolean): string =>
        `SELECT ${selectList(request.columns(source, canFetchText))}, ${sources.length} AS source, reject
        FROM (${reviewSql(part.relation, source, request.checked, this.dialect)})`;
      if (!hasTable) await this.database.run(`CREATE TABLE ${table} AS ${select(NO_ROWS, false)}`);
      hasTable = true;
      const read = this.readParts(source, false, async (part) => {
        const text = request.fetchesText ? indexTexts(source, part) : undefined;
        const inserting = this.database.run(
          `INSERT INTO ${table} ${select(part, text !== undefined)}`,
        );
        const count = await inserting.finally(() => text?.index.catch(() => undefined));
        if (text)
          leftBehind.push({
            first,
            file: text.file,
            index: checked(await text.index, count, source),
          });
        const accepted = await this.rejects.account(
          { table, first, count },
          part,
          source.summary.file,
          tally,
        );
        first += count;
        return accepted;
      });
      let rows = 0;
      for await (const accepted of read) rows += accepted;
      sources.push({ ...source, rows });
    }
    await this.database.run(`CREATE VIEW ${relation} AS
      SELECT * EXCLUDE (reject), rowid AS position FROM ${table} WHERE reject IS NULL`);
    await this.rejects.publish();
    const findText: Scan['findText'] = (position) => {
      const rows = leftBehind.findLast((each) => each.first <= position);
      if (!rows || position >= rows.first + rows.index.records) return undefined;
      const [start, length] = rows.index.span(position - rows.first);
      return { file: rows.file, start, length };
    };
    return { counts: tally.counts(), sources, findText };
  }

  /**
   * The accepted rows in input order and in constant memory, in chunks. A row has
   * the requested columns, and `row`: its number among the rows of all the files.
   */
  async *stream(
    files: readonly string[],
    request: ScanRequest,
    tally: Tally,
  ): AsyncGenerator<PackedChunk> {
    let before = 0;
    for await (const source of this.sources(files, request)) {
      const written = this.readParts(source, true, async (part) => {
        const field = request.fetchesText && part.lines ? source.mapping.text?.path[0] : undefined;
        await this.database.run(`CREATE OR REPLACE TABLE part AS
          SELECT ${selectList(request.columns(source, field !== undefined))}, reject
          FROM (${reviewSql(part.relation, source, request.checked, this.dialect)})`);
        const count = await countRows(this, 'SELECT * FROM part');
        await this.rejects.account(
          { table: 'part', first: 0, count },
          part,
          source.summary.file,
          tally,
        );
        const [path, firstRow] = [this.scratch.newPath(), before + 1];
        await this.copy(
          `SELECT * EXCLUDE (reject), rowid + ${firstRow} AS row FROM part WHERE reject IS NULL`,
          path,
          'json',
        );
        before += count;
        return {
          path,
          texts:
            field !== undefined && part.lines
              ? { ...(await part.lines()), firstRow, field }
              : undefined,
        };
      });
      for await (const { path, texts } of written) {
        if (texts) yield { rows: await readFile(path), texts };
        else for await (const rows of wholeLines(readBytes(path), CHUNK_BYTES)) yield { rows };
        await rm(path);
      }
    }
    await this.rejects.publish();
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

  close(): void {
    this.database.close();
    this.scratch.remove();
  }

  private async *sources(files: readonly string[], needs: Needs): AsyncGenerator<Source> {
    if (this.options.rejects !== undefined) await checkWritable(this.options.rejects, files);
    const sampleParquet = (path: string, name: string): Promise<Sample> =>
      this.sampleParquet(path, name);
    yield* openSources(files, needs, this.options, { scratch: this.scratch, sampleParquet });
  }

  private async *readParts<T>(
    source: Source,
    bounded: boolean,
    read: (part: Part) => Promise<T>,
  ): AsyncGenerator<T> {
    const { file } = source.summary;
    let isWholeFile = false;
    const report = (): void =>
      this.options.onProgress?.({
        stage: `Reading ${file}`,
        done: isWholeFile ? this.database.progress : undefined,
      });
    async function* attempt(parts: AsyncIterable<Part>): AsyncGenerator<T> {
      for await (const part of parts) {
        isWholeFile = part.wholeFile !== undefined;
        let result: T;
        try {
          result = await read(part);
        } catch (error) {
          if (!part.retry || error instanceof HelpfulError) throw error;
          yield* attempt(part.retry());
          continue;
        }
        yield result;
      }
    }
    const timer = setInterval(report, PROGRESS_INTERVAL_MS).unref();
    try {
      yield* attempt(new Partitioner(source, this.scratch, this.database).parts(bounded));
    } catch (error) {
      if (error instanceof RecordTooLong) throw error.in(file);
      throw source.access.kind === 'parquet' ? damagedParquet(file, error) : error;
    } finally {
      clearInterval(timer);
    }
  }

  private async sampleParquet(path: string, name: string): Promise<Sample> {
    try {
      const first = `SELECT * FROM ${readParquet(path)} LIMIT ${PARQUET_SAMPLE_ROWS}`;
      // The outer join gives a row of nulls, and so the column names, for a file with no rows.
      const rows = await rowsOf<{ json: string }>(
        this,
        `SELECT CAST(to_json(first_rows) AS VARCHAR) AS json
        FROM (SELECT COLUMNS(given.*) FROM (SELECT 1) LEFT JOIN (${first}) AS given ON TRUE) AS first_rows`,
      );
      const values = rows.map(({ json }) => objectRecord(json, 0).value);
      return { columns: columnsOfObjects(values), values };
    } catch (error) {
      throw damagedParquet(name, error);
    }
  }
}

/** Gives a table its columns before any part is read. */
const NO_ROWS = {
  relation: {
    from: '(SELECT 1) WHERE FALSE',
    values: { text: { sql: "''", type: 'text' } },
    isTable: true,
  },
} as const;

/** Starts to index a file's lines, if its texts can be fetched from it later. */
function indexTexts(
  { access, mapping }: Source,
  { wholeFile }: Part,
): { file: TextFile; index: Promise<LineIndex> } | undefined {
  if (wholeFile === undefined || access.kind !== 'lines' || !mapping.text) return undefined;
  return {
    file: { path: wholeFile, field: mapping.text.path[0] },
    index: LineIndex.of(wholeFile, access.layout),
  };
}

function checked(index: LineIndex, rows: number, source: Source): LineIndex {
  if (index.records === rows) return index;
  throw new HelpfulError(
    `${source.summary.file} changed while it was being read.`,
    'Run this again when it is complete.',
  );
}

function damagedParquet(name: string, error: unknown): HelpfulError {
  return damagedArchive(
    name,
    'Parquet',
    error instanceof HelpfulError ? error : messageOf(error).split('\n')[0],
  );
}
