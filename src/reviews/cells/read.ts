import { setImmediate as nextTurn } from 'node:timers/promises';
import { cellKernel, MOST_ROWS, VIEW } from '../../kernels/reading/cells.js';
import type { CellKernel, RecordLayout } from '../../kernels/reading/cells.js';
import { textOf } from '../../text/utf8.js';
import { NEWLINE, readAhead } from '../bytes/line-chunks.js';
import type { LineChunk } from '../bytes/line-chunks.js';
import { CHUNK_BYTES } from '../bytes/stream.js';
import type { RecordAccess } from '../source.js';
import type { Arena } from './arena.js';
import { batchesOf } from './batch.js';
import type { CellBatch, CellColumn } from './batch.js';
import { readText } from './text-reader.js';

/** A larger chunk has a huge record in it, and is left to the parser. */
const MOST_SCANNED_BYTES = 3 * CHUNK_BYTES;
/** Where the kernel stops this soon, taking turns costs more than it saves, so the parser goes on. */
const SHORT_RUN = 16;
const LINES_AFTER_SHORT_RUN = 256;
/** DuckDB stands idle until this thread hands it a batch, so a scan must pause often. */
const ROWS_A_TURN = 128;
const NOTHING = new Uint8Array(0);

/**
 * The one way from a text format's records to columns. The kernel takes the usual records of JSON
 * Lines and tables. The format's own parser takes each that it stops at, and all of other formats.
 */
export async function* readCells(
  access: RecordAccess,
  columns: readonly CellColumn[],
  arena: () => Arena,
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
    // Other threads wait on this one for their next batch, or their next bytes to inflate.
    await nextTurn();
    for (let at = 0; at < bytes.length;) {
      let toParse = 1;
      if (at < scannable && parser.isBetweenRecords()) {
        const { batch, end, lineCount } = await scanner.scan(at, parser.nextLine, arena());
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
  private place: LineChunk['place'];
  private length = 0;

  constructor(
    layout: RecordLayout,
    private readonly columns: readonly CellColumn[],
  ) {
    const wanted = columns.map(({ column, numbers, isSkipped }) => ({
      place: column.path[0],
      numbers,
      isSkipped,
    }));
    this.kernel = cellKernel(MOST_SCANNED_BYTES, layout, wanted);
  }

  /** Returns how much of the chunk can be scanned. */
  load({ bytes, place }: LineChunk): number {
    this.place = place;
    this.length = bytes.length > MOST_SCANNED_BYTES ? 0 : bytes.lastIndexOf(NEWLINE) + 1;
    this.kernel.bytes.set(bytes.subarray(0, this.length));
    return this.length;
  }

  async scan(
    from: number,
    firstLine: number,
    arena: Arena,
  ): Promise<{ batch: CellBatch; end: number; lineCount: number }> {
    const { kernel, columns, place } = this;
    const rows = await this.scanInTurns(from);
    const [offsets, lines] = [kernel.offsets, kernel.lines].map((each) =>
      arena.copy(each.subarray(0, rows + 1)),
    );
    const skipsText = columns.at(0)?.isSkipped;
    // A rejected record can be read from its file again, if it has one.
    const records =
      skipsText && place ? NOTHING : arena.copy(kernel.bytes.subarray(from, offsets[rows]));
    const decoded = arena.copy(kernel.decoded.subarray(0, kernel.decodedEnd[0]));
    const recordAt = (start: number, end: number): string =>
      skipsText && place
        ? readText(place.path, place.offset + start, end - start)
        : textOf(records.subarray(start - from, end - from));
    const batch: CellBatch = {
      rows,
      size: records.length + decoded.length,
      buffers: [skipsText ? NOTHING : records, decoded],
      views: columns.map((_, column) => {
        const first = VIEW.words * column * MOST_ROWS;
        return arena.copy(kernel.views.subarray(first, first + VIEW.words * rows));
      }),
      numbers: columns.map(({ numbers }, column) =>
        Array.from({ length: numbers }, (_, at) => {
          const first = (2 * column + at) * MOST_ROWS;
          return arena.copy(kernel.numbers.subarray(first, first + rows));
        }),
      ),
      written: place && {
        ...place,
        offset: place.offset + from,
        textSpans: arena.copy(kernel.textSpans.subarray(0, 2 * rows)),
      },
      locate: (row) => ({
        line: firstLine + lines[row],
        record: recordAt(offsets[row], offsets[row + 1])
          .replaceAll('\r\n', '\n')
          .slice(0, -1),
      }),
    };
    return { batch, end: offsets[rows], lineCount: lines[rows] };
  }

  private async scanInTurns(from: number): Promise<number> {
    this.kernel.begin(from, this.length);
    for (let goal = ROWS_A_TURN; ; goal += ROWS_A_TURN) {
      const rows = this.kernel.scanUpTo(goal);
      if (rows < goal || rows === MOST_ROWS) return rows;
      await nextTurn();
    }
  }
}
