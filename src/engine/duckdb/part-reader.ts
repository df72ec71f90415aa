import { HelpfulError, messageOf } from '../../common/errors.js';
import { checkOutput } from '../../system/data-guard.js';
import type { WorkingFolder } from '../../system/temporary.js';
import { damagedArchive } from '../../reviews/bytes/stream.js';
import { objectRecord } from '../../reviews/formats/json-lines.js';
import type { Needs } from '../../reviews/fields/interpreter.js';
import type { Sample } from '../../reviews/records.js';
import { openSources } from '../../reviews/open.js';
import { columnsOfObjects, RecordTooLong } from '../../reviews/records.js';
import type { ReadOptions, Source } from '../../reviews/source.js';
import { identifier } from '../dialect.js';
import { rowsOf } from '../engine.js';
import type { ScanRequest } from '../engine.js';
import type { Database } from './database.js';
import { partsOf } from './parts.js';
import type { Part } from './parts.js';
import { readParquet } from './relations.js';

const PARQUET_SAMPLE_ROWS = 1000;
/** Bytes within a struct or list are usually images, and take four times their size as JSON. */
const PARQUET_SAMPLE_ROWS_WITH_IMAGES = 100;

/** Takes a job through its files and their parts, with progress and clear errors. */
export class PartReader {
  constructor(
    private readonly database: Database,
    private readonly workingFolder: WorkingFolder,
    private readonly options: ReadOptions,
  ) {}

  /** What `read` gives for each of the files' sources, one after another. */
  async *eachSource<T>(
    files: readonly string[],
    needs: Needs,
    read: (source: Source) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    const { options, workingFolder } = this;
    if (options.rejects !== undefined) await checkOutput(options.rejects, 'list of rejects', files);
    const sampleParquet = (path: string, name: string): Promise<Sample> =>
      this.sampleParquet(path, name);
    for await (const source of openSources(files, needs, options, {
      workingFolder,
      sampleParquet,
    })) {
      const { file } = source.summary;
      try {
        yield* read(source);
      } catch (error) {
        if (error instanceof RecordTooLong) throw error.in(file);
        throw source.access.kind === 'parquet' ? damagedParquet(file, error) : error;
      }
    }
  }

  async *parts(source: Source, request: ScanRequest, parquetRows: number): AsyncGenerator<Part> {
    const stage = `Reading ${source.summary.file}`;
    for await (const part of partsOf(source, request, this.database, parquetRows)) {
      yield part;
      this.options.onProgress?.({ stage, done: part.done });
    }
  }

  private async sampleParquet(path: string, name: string): Promise<Sample> {
    try {
      const first = await this.firstParquetRows(path);
      // The outer join gives a row of nulls, and so the column names, for a file with no rows.
      const rows = await rowsOf<{ json: string }>(
        this.database,
        `SELECT CAST(to_json(first_rows) AS VARCHAR) AS json
        FROM (SELECT COLUMNS(given.*) FROM (SELECT 1) LEFT JOIN (${first}) AS given ON TRUE) AS first_rows`,
      );
      const values = rows.map(({ json }) => objectRecord(json, 0).value);
      return { columns: columnsOfObjects(values), values };
    } catch (error) {
      throw damagedParquet(name, error);
    }
  }

  /** A query for the sample, in which bytes are text if they can be, and otherwise missing. */
  private async firstParquetRows(path: string): Promise<string> {
    const columns = await rowsOf<{ name: string; type: string }>(
      this.database,
      `SELECT column_name AS name, column_type AS type FROM (DESCRIBE FROM ${readParquet(path)})`,
    );
    const values = columns.map(({ name, type }) => {
      const column = identifier(name);
      return type === 'BLOB' ? `try(decode(${column})) AS ${column}` : column;
    });
    const hasImages = columns.some(({ type }) => /BLOB./.test(type));
    const limit = hasImages ? PARQUET_SAMPLE_ROWS_WITH_IMAGES : PARQUET_SAMPLE_ROWS;
    return `SELECT ${values.join()} FROM (FROM ${readParquet(path)} LIMIT ${limit})`;
  }
}

function damagedParquet(name: string, error: unknown): HelpfulError {
  if (messageOf(error).includes('Failure in decode')) {
    return new HelpfulError(
      `${name} has bytes that are not UTF-8 text in a column that is read as a field.`,
      'Save that column as text, or name another with --map.',
    );
  }
  return damagedArchive(
    name,
    'Parquet',
    error instanceof HelpfulError ? error : messageOf(error).split('\n')[0],
  );
}
