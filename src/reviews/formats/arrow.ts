import { isUtf8 } from 'node:buffer';
import { DataType, Precision } from 'apache-arrow';
import type { Field, RecordBatch } from 'apache-arrow';
import { arrowBatches } from '../bytes/arrow-batches.js';
import { CHUNK_BYTES, damagedArchive } from '../bytes/stream.js';
import type { Content } from './content.js';
import { columnsOfObjects, MAX_RECORD_BYTES, RecordTooLong } from '../records.js';
import type { RawRecord } from '../records.js';
import { objectRecord } from './json-lines.js';

const SAMPLE_ROWS = 2000;

/** Reads Arrow's rows as the objects that JSON Lines would give. Returns nothing if it has none. */
export async function arrowContent(path: string, name: string): Promise<Content | undefined> {
  const records = (): AsyncIterable<RawRecord[]> => readRecords(path, name);
  const values: unknown[] = [];
  for await (const some of records()) {
    if (values.push(...some.map(({ value }) => value)) >= SAMPLE_ROWS) break;
  }
  if (values.length === 0) return undefined;
  const sample = { columns: columnsOfObjects(values), values };
  const access = { kind: 'records', records } as const;
  return { name, format: 'Arrow', encoding: null, sample, access, reread: records };
}

async function* readRecords(path: string, name: string): AsyncGenerator<RawRecord[]> {
  let records: RawRecord[] = [];
  let [line, size] = [0, 0];
  for await (const batch of arrowBatches(path, name)) {
    for (const source of rowsAsJson(batch, name)) {
      line++;
      if (source.length > MAX_RECORD_BYTES) throw new RecordTooLong(line).in(name);
      size += source.length;
      if (records.push(objectRecord(source, line)) < SAMPLE_ROWS && size < CHUNK_BYTES) continue;
      yield records;
      [records, size] = [[], 0];
    }
  }
  yield records;
}

function* rowsAsJson(batch: RecordBatch, name: string): Generator<string> {
  try {
    const fields = batch.schema.fields as Field<DataType>[];
    const columns = fields.map((_, at) => batch.getChildAt(at));
    for (let row = 0; row < batch.numRows; row++) {
      const cells = columns.map((column): unknown => column?.get(row));
      yield JSON.stringify(plainObject(fields, cells));
    }
  } catch (error) {
    throw damagedArchive(name, 'Arrow', error);
  }
}

function plainObject(fields: Field<DataType>[], cells: unknown[]): Record<string, unknown> {
  return Object.fromEntries(fields.map(({ name, type }, at) => [name, plain(cells[at], type)]));
}

function plain(value: unknown, type: DataType): unknown {
  if (value === null || value === undefined) return null;
  if (typeof value === 'string') return value;
  if (DataType.isDictionary(type)) return plain(value, type.dictionary as DataType);
  if (DataType.isDate(type)) return isoTime(Number(value)).replace(/T.*/, '');
  if (DataType.isTimestamp(type)) return isoTime(Number(value));
  if (DataType.isDecimal(type)) return decimal(value as Uint32Array, type.scale);
  if (DataType.isFloat(type)) return float(Number(value), type.precision);
  if (typeof value === 'bigint') return integer(value);
  // Old writers keep text as bytes. Other bytes, such as images, are nothing that we read.
  if (value instanceof Uint8Array) return isUtf8(value) ? Buffer.from(value).toString() : null;
  const children = (type.children as Field<DataType>[] | null) ?? [];
  if (children.length === 0) return value;
  if (DataType.isStruct(type) || DataType.isMap(type)) {
    const entries = [...(value as Iterable<[unknown, unknown]>)];
    if (DataType.isStruct(type))
      return plainObject(
        children,
        entries.map(([, cell]) => cell),
      );
    const cellType = children[0].type.children[1].type as DataType;
    return Object.fromEntries(entries.map(([key, cell]) => [String(key), plain(cell, cellType)]));
  }
  if (DataType.isUnion(type)) return typeof value === 'object' ? null : value;
  return Array.from(value as Iterable<unknown>, (item) => plain(item, children[0].type));
}

function isoTime(milliseconds: number): string {
  const date = new Date(Math.floor(milliseconds));
  return Number.isNaN(date.getTime()) ? 'out of range' : date.toISOString();
}

/** A long id stays whole, as text. */
function integer(value: bigint): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

function decimal(words: Uint32Array, scale: number): number | string {
  const unsigned = [...words].reduceRight((sum, word) => (sum << 32n) | BigInt(word), 0n);
  const unscaled = BigInt.asIntN(32 * words.length, unsigned);
  return scale === 0 ? integer(unscaled) : Number(`${unscaled}e${-scale}`);
}

/** pandas writes NaN for a missing number. A 32-bit 4.1 is given as 4.1, not 4.0999999. */
function float(value: number, precision: Precision): number | string | null {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? null : String(value);
  const short = precision === Precision.SINGLE ? Number(value.toPrecision(7)) : value;
  return Math.fround(short) === value && !Number.isInteger(value) ? short : value;
}
