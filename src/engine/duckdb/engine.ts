import { join, resolve } from 'node:path';
import { HelpfulError } from '../../errors.js';
import { makeFolder, replaceFile } from '../../files/atomic.js';
import { Scratch } from '../../files/temporary.js';
import type { LineIndex } from '../../reviews/line-index.js';
import type { TextFile } from '../../reviews/line-text.js';
import { refuseIfMisread, Tally } from '../../reviews/rejects.js';
import type { Source } from '../../reviews/source.js';
import { duckdbDialect } from '../dialect.js';
import { selectList } from '../engine.js';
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
import { Partitioner } from './parts.js';
import type { Part } from './parts.js';
import { RejectLog } from './reject-log.js';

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

/** The embedded engine. It reads every format. */
export class DuckDbEngine implements Engine {
  readonly dialect = duckdbDialect;
  readonly scratch: Scratch;
  readonly reader: PartReader;
  readonly rejects: RejectLog;
  private readonly database: Database;

  constructor(options: EngineOptions) {
    this.database = new Database(options, () => this.scratch.newPath());
    this.scratch = new Scratch();
    this.reader = new PartReader(this.database, this.scratch, options);
    this.rejects = new RejectLog(this.database, this.scratch.newPath(), options);
  }

  async scan(relation: string, files: readonly string[], request: ScanRequest): Promise<Scan> {
    const table = `${relation}_read`;
    const tally = new Tally();
    const sources: ScannedSource[] = [];
    const leftBehind: LeftBehind[] = [];
    let first = 0;
    const select = (source: Source, raw: Part['relation'], canFetchText: boolean): string =>
      `SELECT ${selectList(request.columns(source, canFetchText))}, ${sources.length} AS source, reject
      FROM (${reviewSql(raw, source, request.checked, this.dialect)})`;
    const insert = async (source: Source, part: Part): Promise<number> => {
      const text = request.fetchesText ? indexTexts(source, part) : undefined;
      const count = await this.database
        .run(`INSERT INTO ${table} ${select(source, part.relation, text !== undefined)}`)
        .finally(() => text?.index.catch(() => undefined));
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
    };
    const { database, reader } = this;
    const partsOf = (source: Source): AsyncIterable<Part> => this.partitioner(source).parts(false);
    async function* read(source: Source): AsyncGenerator<ScannedSource> {
      if (sources.length === 0)
        await database.run(`CREATE TABLE ${table} AS ${select(source, NO_ROWS, false)}`);
      let rows = 0;
      for await (const accepted of reader.eachPart(partsOf(source), (part) => insert(source, part)))
        rows += accepted;
      yield { ...source, rows };
    }
    for await (const source of reader.eachSource(files, request, read)) sources.push(source);
    await this.database.run(`CREATE VIEW ${relation} AS
      SELECT * EXCLUDE (reject), rowid AS position FROM ${table} WHERE reject IS NULL`);
    await this.rejects.publish();
    if (!request.readsAll) refuseIfMisread(tally.counts());
    const findText: Scan['findText'] = (position) => {
      const rows = leftBehind.findLast((each) => each.first <= position);
      if (!rows || position >= rows.first + rows.index.records) return undefined;
      const [start, length] = rows.index.span(position - rows.first);
      return { file: rows.file, start, length };
    };
    return { counts: tally.counts(), sources, findText };
  }

  partitioner(source: Source): Partitioner {
    return new Partitioner(source, this.scratch, this.database);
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
    this.scratch.remove();
  }
}

/** Gives a table its columns before any part is read. */
const NO_ROWS = {
  from: '(SELECT 1) WHERE FALSE',
  values: { text: { sql: "''", type: 'text' } },
  isTable: true,
} as const;

/** Starts to index a file's lines, if its texts can be fetched from it later. */
function indexTexts(
  { access, mapping }: Source,
  { wholeFile }: Part,
): { file: TextFile; index: Promise<LineIndex> } | undefined {
  if (wholeFile === undefined || access.kind !== 'lines' || !mapping.text) return undefined;
  return {
    file: { path: wholeFile.path, layout: access.layout, field: mapping.text.path[0] },
    index: wholeFile.index(),
  };
}

function checked(index: LineIndex, rows: number, source: Source): LineIndex {
  if (index.records === rows) return index;
  throw new HelpfulError(
    `${source.summary.file} changed while it was being read.`,
    'Run this again when it is complete.',
  );
}
