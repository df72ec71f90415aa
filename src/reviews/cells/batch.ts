import { MOST_ROWS, VIEW } from '../../kernels/reading/cells.js';
import type { LineChunk } from '../bytes/line-chunks.js';
import { CHUNK_BYTES } from '../bytes/stream.js';
import { mappedColumns } from '../fields/mapping.js';
import type { MappedField, Mapping } from '../fields/mapping.js';
import type { MappedColumn } from '../fields/judge.js';
import { textAt, valueAt } from '../records.js';
import type { Malformed, RawRecord } from '../records.js';

/** A column of the file that some fields are read from. */
export interface CellColumn {
  column: MappedColumn;
  fields: MappedField[];
  /** How many numbers a cell may hold: none, one, or a pair of votes. */
  numbers: number;
  /** A text of which the job needs to know only whether it is there. */
  isSkipped: boolean;
}

export interface Located {
  line: number;
  /** As the file has it. */
  record: string;
}

/** Some records of any text format, taken apart into columns of UTF-8 values. */
export interface CellBatch {
  rows: number;
  /** The bytes that it keeps in memory. */
  size: number;
  /** The records themselves, unless the text is skipped, and the values that are not read from them. */
  buffers: [Uint8Array, Uint8Array];
  /** By column: a VIEW of each row's value. */
  views: Int32Array[];
  /** By column and number: the plain ones, which saves parsing them from text, or NaN. */
  numbers: Float64Array[][];
  /** By row, if any record could not be taken apart. */
  problems?: (Malformed | undefined)[];
  /** Where the records are on disk, and the texts' spans before they were unescaped. */
  written?: NonNullable<LineChunk['place']> & { textSpans: Int32Array };
  locate(row: number): Located;
}

export const NUMERIC_FIELDS: readonly MappedField[] = [
  'stars',
  'date',
  'helpfulVotes',
  'totalVotes',
  'unhelpfulVotes',
];

/** The text comes first, if there is one. */
export function cellColumnsOf(mapping: Mapping, needsText: boolean): CellColumn[] {
  const byPath = new Map<string, CellColumn>();
  const fields = mappedColumns(mapping).sort(([a], [b]) => +(b === 'text') - +(a === 'text'));
  for (const [field, column] of fields.filter(([, { constant }]) => constant === undefined)) {
    const key = JSON.stringify(column.path);
    const cells = byPath.get(key) ?? { column, fields: [], numbers: 0, isSkipped: false };
    byPath.set(key, cells);
    cells.fields.push(field);
    cells.isSkipped = field === 'text' && !needsText;
    cells.numbers = Math.max(cells.numbers, numbersFor(field, column));
  }
  return [...byPath.values()];
}

export function numbersFor(field: MappedField, { isPair }: MappedColumn): number {
  return NUMERIC_FIELDS.includes(field) ? 1 + Number(isPair) : 0;
}

/** The value in a row of a column, or no bytes. */
export function cellAt({ buffers, views }: CellBatch, column: number, row: number): Uint8Array {
  const [own, at] = [views[column], VIEW.words * row];
  const length = Math.max(0, own[at]);
  return length <= VIEW.inlineBytes
    ? new Uint8Array(own.buffer, own.byteOffset + 4 * (at + 1), length)
    : buffers[own[at + 2]].subarray(own[at + 3], own[at + 3] + length);
}

/** Regroups parsed records into batches. */
export async function* batchesOf(
  parsed: AsyncIterable<RawRecord[]> | Iterable<RawRecord[]>,
  columns: readonly CellColumn[],
): AsyncGenerator<CellBatch> {
  let group: RawRecord[] = [];
  let size = 0;
  for await (const records of parsed) {
    for (const record of records) {
      size += record.source.length;
      if (group.push(record) < MOST_ROWS && size < CHUNK_BYTES) continue;
      yield batchOf(group, columns);
      [group, size] = [[], 0];
    }
  }
  if (group.length > 0) yield batchOf(group, columns);
}

function batchOf(records: RawRecord[], columns: readonly CellColumn[]): CellBatch {
  const texts = columns.map(({ column }) => records.map(({ value }) => textAt(value, column)));
  const most = texts.flat().reduce((total, text) => total + 3 * (text?.length ?? 0), 0);
  const rewritten = Buffer.allocUnsafe(most);
  let used = 0;
  const views = texts.map((column) => {
    const words = new Int32Array(VIEW.words * records.length);
    const bytes = new Uint8Array(words.buffer);
    column.forEach((text, row) => {
      const at = VIEW.words * row;
      const length = (words[at] = text === null ? -1 : rewritten.write(text, used));
      const inline = length <= VIEW.inlineBytes ? length : 4;
      for (let byte = 0; byte < inline; byte++) bytes[4 * (at + 1) + byte] = rewritten[used + byte];
      if (inline === length) return;
      words[at + 2] = 1;
      words[at + 3] = used;
      used += length;
    });
    return words;
  });
  return {
    rows: records.length,
    size: most,
    buffers: [new Uint8Array(0), rewritten.subarray(0, used)],
    views,
    numbers: columns.map(({ column, numbers }) =>
      Array.from({ length: numbers }, (_, at) =>
        Float64Array.from(records, ({ value }) => plainNumber(valueAt(value, column), numbers, at)),
      ),
    ),
    problems: records.map(({ problem }) => problem),
    locate: (row) => ({ line: records[row].line, record: records[row].source }),
  };
}

function plainNumber(value: unknown, count: number, at: number): number {
  const numbers: unknown = count === 1 ? [value] : value;
  const isPlain =
    Array.isArray(numbers) &&
    numbers.length === count &&
    numbers.every(
      (each) => typeof each === 'number' && each >= 0 && (count === 1 || each % 1 === 0),
    );
  return isPlain ? (numbers[at] as number) : NaN;
}
