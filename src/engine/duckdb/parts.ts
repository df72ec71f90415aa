import { open, rm, writeFile } from 'node:fs/promises';
import { accessing } from '../../files/file-error.js';
import type { Scratch } from '../../files/temporary.js';
import { countLines, readAhead } from '../../reviews/bytes/line-chunks.js';
import { CHUNK_BYTES } from '../../reviews/bytes/stream.js';
import { parseBytes } from '../../reviews/content.js';
import { LineIndex, walkRecords } from '../../reviews/line-index.js';
import { mappedColumns } from '../../reviews/mapping.js';
import { textAt } from '../../reviews/records.js';
import type { RawRecord } from '../../reviews/records.js';
import type { LineAccess, Source } from '../../reviews/source.js';
import { rowsOf } from '../engine.js';
import { rejectCode } from '../review-sql.js';
import type { RawRelation } from '../review-sql.js';
import type { Database } from './database.js';
import { mayBeTooDeep } from './nesting-guard.js';
import {
  isDirectlyReadable,
  linesRelation,
  parquetRelation,
  parsedRelation,
  readParquet,
} from './relations.js';

export const PART_BYTES = 8 * 1024 * 1024;
const PART_RECORDS = 50_000;
/** DuckDB's own size for a row group. */
const PARQUET_PART_ROWS = 122_880;

export interface Located {
  line: number;
  record: string;
}

/** A run of a file's records that one query can read. */
export interface Part {
  relation: RawRelation;
  /** Finds rows of the part, given their ascending indices. */
  locate(rows: readonly number[]): AsyncIterable<Located> | Iterable<Located>;
  /** The same records, read with more care, should DuckDB refuse them. */
  retry?(): AsyncIterable<Part>;
  /** Set where the part is a whole line-layout file of the user's. */
  wholeFile?: { path: string; index(): Promise<LineIndex> };
}

/**
 * Cuts a source into parts. A clean file is one part, which DuckDB scans in place. Compressed
 * or dirty lines go through in chunks, and only a chunk with a fault is parsed here.
 */
export class Partitioner {
  constructor(
    private readonly source: Source,
    private readonly scratch: Scratch,
    private readonly database: Database,
  ) {}

  /** With `bounded`, no part is too large to hold in memory. */
  parts(bounded: boolean): AsyncIterable<Part> {
    const { access, mapping } = this.source;
    if (access.kind === 'parquet') return this.parquetParts(access.path, bounded);
    if (access.kind === 'records') return this.parsedParts(access.records());
    if (!isDirectlyReadable(mapping))
      return this.parsedParts(parseBytes(access.lines(CHUNK_BYTES), access.parser(1)));
    return bounded || !access.path ? this.chunkParts(access) : this.wholePart(access, access.path);
  }

  /** Some whole lines of the source. */
  async *chunkPart(access: LineAccess, chunk: Buffer, firstLine: number): AsyncGenerator<Part> {
    const retry = (): AsyncIterable<Part> =>
      this.parsedParts(parseBytes([chunk], access.parser(firstLine)));
    if (!isDirectlyReadable(this.source.mapping)) {
      yield* retry();
      return;
    }
    const path = await this.write(chunk);
    if (await isUnsafe(access, path, () => LineIndex.of(path, access.layout))) yield* retry();
    else yield { ...this.linesPart(access, path, firstLine), retry };
    await rm(path);
  }

  private async *wholePart(access: LineAccess, path: string): AsyncGenerator<Part> {
    const retry = (): AsyncIterable<Part> => this.chunkParts(access);
    let indexing: Promise<LineIndex> | undefined;
    const index = (): Promise<LineIndex> => (indexing ??= LineIndex.of(path, access.layout));
    if (await isUnsafe(access, path, index)) yield* retry();
    else yield { ...this.linesPart(access, path, 1), retry, wholeFile: { path, index } };
  }

  private linesPart({ layout }: LineAccess, path: string, firstLine: number): Part {
    return {
      relation: linesRelation(path, layout, this.source.mapping, firstLine),
      async *locate(rows) {
        const spans: [line: number, start: number, length: number][] = [];
        let row = 0;
        await walkRecords(path, layout, firstLine, (...span) => {
          if (row++ === rows[spans.length]) spans.push(span);
          return spans.length < rows.length;
        });
        const file = await open(path);
        try {
          for (const [line, start, length] of spans) {
            const { buffer } = await file.read(Buffer.alloc(length), 0, length, start);
            yield { line, record: buffer.toString().replace(/\r$/, '') };
          }
        } finally {
          await file.close();
        }
      },
    };
  }

  private async *chunkParts(access: LineAccess): AsyncGenerator<Part> {
    let line = 1;
    for await (const chunk of readAhead(access.lines(PART_BYTES))) {
      yield* this.chunkPart(access, chunk, line);
      line += countLines(chunk);
    }
  }

  private async *parsedParts(batches: AsyncIterable<RawRecord[]>): AsyncGenerator<Part> {
    const { mapping } = this.source;
    const columns = mappedColumns(mapping);
    const isTable = columns.some(([, { path }]) => typeof path[0] === 'number');
    for await (const records of readAhead(grouped(batches))) {
      const lines = records.map(({ value, problem }) => {
        if (problem) return `{"problem":${rejectCode(problem)}}`;
        const row: Record<string, string | undefined> = {};
        for (const [field, column] of columns) row[field] = textAt(value, column)?.toWellFormed();
        return JSON.stringify(row);
      });
      const path = await this.write(lines.join('\n'));
      const longestLine = lines.reduce((most, { length }) => Math.max(most, length), 0);
      yield {
        relation: parsedRelation(path, mapping, isTable, longestLine),
        locate: (rows) =>
          rows.map((row) => ({ line: records[row].line, record: records[row].source })),
      };
      await rm(path);
    }
  }

  private async *parquetParts(path: string, bounded: boolean): AsyncGenerator<Part> {
    const { database } = this;
    const numbered = readParquet(path, true);
    const [{ rows }] = await rowsOf<{ rows: number }>(
      database,
      `SELECT count(*) AS rows FROM ${numbered}`,
    );
    const step = bounded ? PARQUET_PART_ROWS : Infinity;
    for (let first = 0; first < rows; first += step) {
      const range = `file_row_number >= ${first} AND file_row_number < ${Math.min(rows, first + step)}`;
      yield {
        relation: parquetRelation(
          bounded ? `${numbered} WHERE ${range}` : readParquet(path),
          this.source.mapping,
        ),
        async *locate(wanted) {
          for (let at = 0; at < wanted.length; at += PART_RECORDS) {
            const numbers = wanted.slice(at, at + PART_RECORDS).map((row) => first + row);
            yield* await rowsOf<Located>(
              database,
              `SELECT file_row_number + 1 AS line, CAST(json_merge_patch(to_json(t), '{"file_row_number": null}') AS VARCHAR) AS record
              FROM ${numbered} AS t WHERE file_row_number IN (SELECT unnest([${numbers.join()}])) ORDER BY 1`,
            );
          }
        },
      };
    }
  }

  private async write(content: string | Buffer): Promise<string> {
    const path = this.scratch.newPath();
    await accessing('write', path, () => writeFile(path, content));
    return path;
  }
}

async function isUnsafe(
  { layout }: LineAccess,
  path: string,
  index: () => Promise<LineIndex>,
): Promise<boolean> {
  return layout.kind === 'json' && mayBeTooDeep(path, await index());
}

async function* grouped(batches: AsyncIterable<RawRecord[]>): AsyncGenerator<RawRecord[]> {
  let group: RawRecord[] = [];
  let size = 0;
  for await (const batch of batches) {
    for (const record of batch) {
      size += record.source.length;
      if (group.push(record) < PART_RECORDS && size < PART_BYTES) continue;
      yield group;
      [group, size] = [[], 0];
    }
  }
  if (group.length > 0) yield group;
}
