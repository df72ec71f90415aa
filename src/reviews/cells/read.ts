import { cellKernel, ESCAPED, MOST_ROWS } from '../../kernels/reading/cells.js';
import type { CellKernel, RecordLayout } from '../../kernels/reading/cells.js';
import { NEWLINE, readAhead } from '../bytes/line-chunks.js';
import type { LineChunk } from '../bytes/line-chunks.js';
import { CHUNK_BYTES } from '../bytes/stream.js';
import type { RecordAccess } from '../source.js';
import { batchesOf } from './batch.js';
import type { CellBatch, CellColumn } from './batch.js';

/** A larger chunk has a huge record in it, and is left to the parser. */
const MOST_SCANNED_BYTES = 3 * CHUNK_BYTES;
/** Where the kernel stops this soon, taking turns costs more than it saves, so the parser goes on. */
const SHORT_RUN = 16;
const LINES_AFTER_SHORT_RUN = 256;

/**
 * The one way from a text format's records to columns. The kernel takes the usual records of JSON
 * Lines and tables. The format's own parser takes each that it stops at, and all of other formats.
 */
export async function* readCells(
  access: RecordAccess,
  columns: readonly CellColumn[],
): AsyncGenerator<CellBatch> {
  const { lines } = access;
  if (!lines || columns.some(({ column }) => column.path.length > 1)) {
    yield* batchesOf(access.records(), columns);
    return;
  }
  const parser = lines.parser();
  const scanner = new Scanner(lines.layout, columns);
  for await (const chunk of readAhead(lines.chunks())) {
    const { bytes } = chunk;
    const scannable = scanner.load(chunk);
    for (let at = 0; at < bytes.length;) {
      let toParse = 1;
      if (at < scannable && parser.isBetweenRecords()) {
        const { batch, end, lineCount } = scanner.scan(at, parser.nextLine);
        if (batch.rows > 0) yield batch;
        at = end;
        parser.nextLine += lineCount;
        if (batch.rows === MOST_ROWS || at === bytes.length) continue;
        if (batch.rows < SHORT_RUN) toParse = LINES_AFTER_SHORT_RUN;
      }
      const end = at < scannable ? afterLines(bytes, at, toParse) : bytes.length;
      yield* batchesOf([parser.push(bytes.toString('utf8', at, end))], columns);
      at = end;
    }
  }
  yield* batchesOf([parser.end()], columns);
}

function afterLines(bytes: Buffer, from: number, lines: number): number {
  let at = from;
  for (let line = 0; line < lines && at < bytes.length; line++)
    at = bytes.indexOf(NEWLINE, at) + 1 || bytes.length;
  return at;
}

class Scanner {
  private readonly kernel: CellKernel;
  private chunk: LineChunk = { bytes: Buffer.alloc(0) };
  private length = 0;

  constructor(
    layout: RecordLayout,
    private readonly columns: readonly CellColumn[],
  ) {
    const wanted = columns.map(({ column, numbers }) => ({ place: column.path[0], numbers }));
    this.kernel = cellKernel(MOST_SCANNED_BYTES, layout, wanted);
  }

  /** Returns how much of the chunk can be scanned. */
  load(chunk: LineChunk): number {
    const { bytes } = (this.chunk = chunk);
    this.length = bytes.length > MOST_SCANNED_BYTES ? 0 : bytes.lastIndexOf(NEWLINE) + 1;
    this.kernel.bytes.set(bytes.subarray(0, this.length));
    return this.length;
  }

  scan(from: number, firstLine: number): { batch: CellBatch; end: number; lineCount: number } {
    const { kernel, columns } = this;
    const rows = kernel.scan(from, this.length);
    const [offsets, lines] = [kernel.offsets.slice(0, rows + 1), kernel.lines.slice(0, rows + 1)];
    const { bytes: all, place } = this.chunk;
    const bytes = all.subarray(from, offsets[rows]);
    const spans = columns.map((_, column) => this.spansOf(column, rows, from));
    const written = place && {
      ...place,
      offset: place.offset + from,
      textSpans: spans[0]?.slice(),
    };
    const batch: CellBatch = {
      rows,
      bytes,
      rewritten: this.unescape(spans, from, bytes.length),
      spans,
      numbers: columns.map(({ numbers }, column) =>
        Array.from({ length: numbers }, (_, at) => {
          const first = (2 * column + at) * MOST_ROWS;
          return kernel.numbers.slice(first, first + rows);
        }),
      ),
      written,
      locate: (row) => ({
        line: firstLine + lines[row],
        record: all
          .toString('utf8', offsets[row], offsets[row + 1])
          .replaceAll('\r\n', '\n')
          .slice(0, -1),
      }),
    };
    return { batch, end: offsets[rows], lineCount: lines[rows] };
  }

  private spansOf(column: number, rows: number, from: number): Int32Array {
    const spans = this.kernel.spans.slice(2 * column * MOST_ROWS, 2 * (column * MOST_ROWS + rows));
    for (let at = 0; from > 0 && at < spans.length; at += 2)
      spans[at] = Math.max(0, spans[at] - from);
    return spans;
  }

  /** Points the spans of escaped values at their plain forms, and returns those. */
  private unescape(columns: Int32Array[], from: number, firstStart: number): Uint8Array {
    const { kernel } = this;
    let used = 0;
    for (const spans of columns) {
      for (let at = 0; at < spans.length; at += 2) {
        if (spans[at + 1] < ESCAPED) continue;
        const start = from + spans[at];
        const end = kernel.unescape(start, start + spans[at + 1] - ESCAPED, used);
        spans[at] = firstStart + used;
        spans[at + 1] = end - used;
        used = end;
      }
    }
    return kernel.decoded.slice(0, used);
  }
}
