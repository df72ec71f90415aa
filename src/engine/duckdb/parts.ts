import { setImmediate as nextTurn } from 'node:timers/promises';
import { readAhead } from '../../reviews/bytes/line-chunks.js';
import { VIEW } from '../../kernels/reading/cells.js';
import { Arena } from '../../reviews/cells/arena.js';
import { cellColumnsOf } from '../../reviews/cells/batch.js';
import type { CellBatch, Located } from '../../reviews/cells/batch.js';
import { readCells } from '../../reviews/cells/read.js';
import type { Mapping } from '../../reviews/fields/mapping.js';
import type { RecordAccess, Source } from '../../reviews/source.js';
import { rowsOf } from '../engine.js';
import type { ScanRequest } from '../engine.js';
import type { RawRelation } from '../raw-relation.js';
import type { Cells, Database } from './database.js';
import { cellRelation, parquetRelation, readParquet } from './relations.js';

const PART_BYTES = 12 * 1024 * 1024;
const FIRST_PART_BYTES = 512 * 1024;
const PART_ROWS = 50_000;
const LOCATED_AT_ONCE = 50_000;
/** DuckDB's own size for a row group, of which a thread reads one at a time. */
export const PARQUET_GROUP_ROWS = 122_880;

/** A run of a file's records that one query can read. */
export interface Part {
  relation: RawRelation;
  /** What the relation reads, unless it is Parquet. */
  cells?: Cells;
  /** About the share of the file that ends with it, where that is known. */
  done?: number;
  /** Finds rows of the part, given their ascending indices. */
  locate(rows: readonly number[]): AsyncIterable<Located> | Iterable<Located>;
}

/** Cuts a source into parts. The next is being read while a query runs on this one. */
export function partsOf(
  source: Source,
  request: ScanRequest,
  database: Database,
  parquetRows: number,
): AsyncIterable<Part> {
  const { access, mapping } = source;
  return access.kind === 'parquet'
    ? parquetParts(access.path, mapping, database, parquetRows)
    : database.onOneThread(readAhead(cellParts(access, mapping, needsText(source, request))));
}

/** Texts are most of a file's bytes, and many statistics never look at one. */
function needsText(source: Source, request: ScanRequest): boolean {
  return /\btext\b/.test([...Object.values(request.columns(source)), ...source.mustHave].join());
}

async function* cellParts(
  access: RecordAccess,
  mapping: Mapping,
  withText: boolean,
): AsyncGenerator<Part> {
  const columns = cellColumnsOf(mapping, withText);
  // One part is being made while the last is queried.
  const arenas = [new Arena(), new Arena()];
  const partOf = (batches: CellBatch[]): Part => {
    const { written } = batches[batches.length - 1];
    return {
      relation: cellRelation(
        mapping,
        columns,
        columns.map((_, column) => isAllPlain(batches, column)),
      ),
      cells: { columns, batches },
      done: written && written.offset / written.fileBytes,
      locate: (rows) => rows.map(finderOf(batches, (batch, row) => batch.locate(row))),
    };
  };
  let [batches, size, rows] = [[] as CellBatch[], 0, 0];
  let parts = 0;
  for await (const batch of readCells(access, columns, () => arenas[0])) {
    batches.push(batch);
    size += batch.size;
    rows += batch.rows;
    // The query on the last part asks this thread for each of its batches.
    await nextTurn();
    // The first parts are small, so that the first rows come soon.
    if (size < Math.min(PART_BYTES, FIRST_PART_BYTES * 2 ** parts) && rows < PART_ROWS) continue;
    parts++;
    yield partOf(batches);
    [batches, size, rows] = [[], 0, 0];
    arenas.reverse()[0].reset();
  }
  if (batches.length > 0) yield partOf(batches);
}

/** Whether each value in the column is a plain number. */
function isAllPlain(batches: readonly CellBatch[], column: number): boolean {
  return batches.every(({ numbers, views }) => {
    const plain = numbers[column].at(0);
    if (!plain) return false;
    let row = 0;
    while (row < plain.length && (plain[row] >= 0 || views[column][VIEW.words * row] < 0)) row++;
    return row === plain.length;
  });
}

/** Gives `take` the batch that each row of a part is in. The rows must be asked for in order. */
export function finderOf<T>(
  batches: readonly CellBatch[],
  take: (batch: CellBatch, row: number) => T,
): (row: number) => T {
  let [at, before] = [0, 0];
  return (row) => {
    while (row >= before + batches[at].rows) before += batches[at++].rows;
    return take(batches[at], row - before);
  };
}

async function* parquetParts(
  path: string,
  mapping: Mapping,
  database: Database,
  step: number,
): AsyncGenerator<Part> {
  const numbered = readParquet(path, true);
  const [{ rows }] = await rowsOf<{ rows: number }>(
    database,
    `SELECT count(*) AS rows FROM ${numbered}`,
  );
  for (let first = 0; first < rows; first += step) {
    const end = Math.min(rows, first + step);
    const range = `file_row_number >= ${first} AND file_row_number < ${end}`;
    yield {
      relation: parquetRelation(
        rows > step ? `${numbered} WHERE ${range}` : readParquet(path),
        mapping,
      ),
      done: end / rows,
      async *locate(wanted) {
        for (let at = 0; at < wanted.length; at += LOCATED_AT_ONCE) {
          const numbers = wanted.slice(at, at + LOCATED_AT_ONCE).map((row) => first + row);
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
