import { HelpfulError } from '../../common/errors.js';
import {
  checkEncoding,
  completeLength,
  detectEncoding,
  repaired,
  toUtf8,
  UTF8,
} from '../bytes/encoding.js';
import { wholeLines, wholeLinesAt } from '../bytes/line-chunks.js';
import type { LineChunk } from '../bytes/line-chunks.js';
import { CHUNK_BYTES, HEAD_BYTES, peek, startsWith } from '../bytes/stream.js';
import type { Bytes } from '../bytes/stream.js';
import { detectFormat, plainText, valuesOf } from './detect.js';
import type { Head, TextFormat } from './detect.js';
import { refuseIfStructured } from './structured.js';
import type { Sheet } from './xlsx.js';
import { findHeader } from './header.js';
import type { Input } from '../inputs/input.js';
import type { Sample } from '../records.js';
import { MAX_RECORD_BYTES, RecordTooLong } from '../records.js';
import type { RawRecord, RecordParser } from '../records.js';
import { refuseNonData } from '../inputs/signatures.js';
import type { Access, ReadOptions } from '../source.js';

/** A table or a run of objects in a known format, before its fields are mapped. */
export interface Content {
  name: string;
  format: string;
  encoding: string | null;
  sample: Sample;
  access: Access;
  /** Reads every record afresh. Absent for a pipe, and for Parquet. */
  reread?: () => AsyncIterable<RawRecord[]>;
  /** Whether records beyond the sample may have keys that it lacks. */
  mayHaveMoreKeys?: boolean;
  hasDecimalCommas?: boolean;
  is1904?: boolean;
}

const SAMPLE_ROWS = 2000;

/** Recognises a text file. Returns nothing if it is empty. */
export async function textContent(
  input: Input,
  head: Buffer,
  options: ReadOptions,
): Promise<Content | undefined> {
  const { name } = input;
  const { encoding, isGuess } = options.encoding
    ? { encoding: await checkEncoding(options.encoding), isGuess: false }
    : await detectEncoding(head);
  const endsLinesWithCr = head.includes(13) && !head.includes(10);
  let hasWarned = false;
  const warnOfRepair = (): void => {
    if (!hasWarned)
      options.onWarning?.(`${name} has bytes that are not UTF-8. They are read as Windows-1252.`);
    hasWarned = true;
  };
  let bytes = (): Bytes => {
    const clean = toUtf8(input.open(), encoding, warnOfRepair);
    return endsLinesWithCr ? withLineFeeds(clean) : clean;
  };

  const userNames = Object.values(options.map ?? {});
  let format: TextFormat | undefined;
  let isWhole = false;
  // The second, longer look is for a file whose first record is larger than the first look.
  for (const size of [HEAD_BYTES, MAX_RECORD_BYTES + HEAD_BYTES]) {
    const peeked = await peek(bytes(), size);
    if (input.isRepeatable) await peeked.close();
    else bytes = () => peeked.bytes;
    const text = peeked.head.toString('utf8', 0, completeLength(peeked.head));
    if (peeked.isWhole && text.trim() === '') return undefined;
    format = recognise({ text, isWhole: peeked.isWhole, userNames }, name, options);
    ({ isWhole } = peeked);
    if (isWhole || format.sample.values.length > 1) break;
  }
  if (!format) return undefined;
  if (isGuess) {
    options.onWarning?.(
      `${name} is not UTF-8 and is read as ${encoding}. If that is wrong, give --encoding.`,
    );
  }

  const { scannable, sample, hasDecimalCommas } = format;
  const parser = format.parser.bind(format);
  const records = (): AsyncIterable<RawRecord[]> => parseBytes(bytes(), parser());
  const isCleanOnDisk =
    encoding === UTF8 && !endsLinesWithCr && !startsWith(head, 0xef, 0xbb, 0xbf);
  const path = isCleanOnDisk ? input.path : undefined;
  async function* chunks(): AsyncGenerator<LineChunk> {
    if (path === undefined) {
      for await (const chunk of wholeLines(bytes(), CHUNK_BYTES)) yield { bytes: chunk };
      return;
    }
    for await (const chunk of wholeLinesAt(path, CHUNK_BYTES)) {
      const clean = await repaired(chunk.bytes, warnOfRepair);
      yield clean === chunk.bytes ? chunk : { bytes: clean };
    }
  }
  return {
    name,
    format: format.name,
    encoding,
    sample,
    mayHaveMoreKeys: !isWhole && typeof sample.columns.at(0)?.path[0] === 'string',
    hasDecimalCommas,
    access: { kind: 'records', records, lines: scannable && { ...scannable, chunks } },
    reread: input.isRepeatable ? records : undefined,
  };
}

function recognise(head: Head, name: string, options: ReadOptions): TextFormat {
  try {
    const mayBeXml = !options.lines && head.text.trimStart().startsWith('<');
    if (!mayBeXml) refuseNonData(head.text, name);
    const format = options.lines ? plainText(head) : detectFormat(head);
    if (mayBeXml && format.name !== 'XML') refuseNonData(head.text, name);
    if (!options.lines && format.name === 'plain text') refuseIfStructured(head.text, name);
    return format;
  } catch (error) {
    throw error instanceof RecordTooLong ? error.in(name) : error;
  }
}

async function* withLineFeeds(bytes: Bytes): Bytes {
  for await (const chunk of bytes)
    yield Buffer.from(chunk.map((byte) => (byte === 13 ? 10 : byte)));
}

async function* parseBytes(bytes: Bytes, parser: RecordParser): AsyncGenerator<RawRecord[]> {
  for await (const chunk of bytes) yield parser.push(chunk.toString());
  yield parser.end();
}

/** Finds the table on a sheet. Returns nothing if the sheet is empty. */
export async function sheetContent(
  sheet: Sheet,
  name: string,
  options: ReadOptions,
): Promise<Content | undefined> {
  const top: RawRecord[] = [];
  for await (const rows of sheet.rows()) {
    if (top.push(...rows) >= SAMPLE_ROWS) break;
  }
  if (top.length === 0) return undefined;
  // A sheet leaves out the empty cells at the end of a row.
  const cells = valuesOf(top) as string[][];
  const header = findHeader(top, Object.values(options.map ?? {})) ?? {
    columns: cells[0].map((cell, index) => ({ name: cell, path: [index] })),
    dataFrom: 1,
  };
  const firstLine = top.at(header.dataFrom)?.line ?? Infinity;
  async function* records(): AsyncGenerator<RawRecord[]> {
    for await (const rows of sheet.rows()) yield rows.filter(({ line }) => line >= firstLine);
  }
  return {
    name,
    format: 'Excel sheet',
    encoding: null,
    sample: { columns: header.columns, values: cells.slice(header.dataFrom) },
    access: { kind: 'records', records },
    reread: records,
    is1904: sheet.is1904,
  };
}

export function emptyFile(name: string): HelpfulError {
  return new HelpfulError(`${name} is empty.`, 'Check that it was written or downloaded in full.');
}
