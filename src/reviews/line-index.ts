import { open } from 'node:fs/promises';
import type { FileHandle } from 'node:fs/promises';
import { accessing } from '../files/file-error.js';
import { CHUNK_BYTES } from './bytes/stream.js';
import type { LineLayout } from './detect.js';

const NEWLINE = 10;
const RETURN = 13;
const CHUNKS_AHEAD = 3;
const LONG_RECORD_BYTES = 8000;

/** Told of each record: its line number and its bytes. Returning false ends the walk. */
type Visitor = (line: number, start: number, length: number) => boolean;

/**
 * Walks a line-layout file, skipping the lines that DuckDB skips, so that the nth line visited
 * is the nth row of a scan.
 */
export async function walkRecords(
  path: string,
  layout: LineLayout,
  firstLine: number,
  visit: Visitor,
): Promise<void> {
  const file = await accessing('read', path, () => open(path));
  const firstDataLine = layout.kind === 'tsv' ? layout.firstDataLine : 1;
  const isFiller = (byte: number): boolean =>
    layout.kind === 'tsv' ? byte === RETURN : byte <= 32;
  let line = firstLine;
  let start = 0;
  let hasContent = false;
  try {
    let position = 0;
    for await (const chunk of chunksOf(file)) {
      const bytesRead = chunk.length;
      for (let from = 0; from < bytesRead;) {
        const newline = chunk.indexOf(NEWLINE, from);
        const end = newline < 0 ? bytesRead : newline;
        for (let at = from; !hasContent && at < end; at++) hasContent = !isFiller(chunk[at]);
        if (newline < 0) break;
        if (hasContent && line >= firstDataLine && !visit(line, start, position + end - start))
          return;
        line++;
        from = end + 1;
        start = position + from;
        hasContent = false;
      }
      position += bytesRead;
    }
    if (hasContent && line >= firstDataLine) visit(line, start, position - start);
  } finally {
    await file.close();
  }
}

/** The next chunks are read meanwhile, into buffers that take turns. */
async function* chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
  let position = 0;
  const read = async (buffer: Buffer): Promise<{ buffer: Buffer; bytesRead: number }> =>
    file.read(buffer, 0, CHUNK_BYTES, (position += CHUNK_BYTES) - CHUNK_BYTES);
  const reads = Array.from({ length: CHUNKS_AHEAD }, () => read(Buffer.allocUnsafe(CHUNK_BYTES)));
  for (let turn = 0; ; turn = (turn + 1) % CHUNKS_AHEAD) {
    // A failure is met when its turn comes.
    for (const coming of reads) coming.catch(() => undefined);
    const { buffer, bytesRead } = await reads[turn];
    yield buffer.subarray(0, bytesRead);
    if (bytesRead < CHUNK_BYTES) return;
    reads[turn] = read(buffer);
  }
}

/** Where each record of a file starts, at four bytes a record. */
export class LineIndex {
  private static readonly BLOCK = 1 << 12;
  private readonly blocks: { base: number; offsets: Uint32Array; lengthOfLast: number }[] = [];
  records = 0;
  readonly longRecords: [start: number, length: number][] = [];

  static async of(path: string, layout: LineLayout): Promise<LineIndex> {
    const index = new LineIndex();
    await walkRecords(path, layout, 1, (_, start, length) => index.add(start, length));
    return index;
  }

  /** The bytes of a record, perhaps with the line ends and blank lines after it. */
  span(record: number): [start: number, length: number] {
    const { base, offsets, lengthOfLast } = this.blocks[Math.floor(record / LineIndex.BLOCK)];
    const at = record % LineIndex.BLOCK;
    const isLast = at === LineIndex.BLOCK - 1 || record === this.records - 1;
    return [base + offsets[at], isLast ? lengthOfLast : offsets[at + 1] - offsets[at]];
  }

  private add(start: number, length: number): boolean {
    const at = this.records++ % LineIndex.BLOCK;
    if (at === 0)
      this.blocks.push({ base: start, offsets: new Uint32Array(LineIndex.BLOCK), lengthOfLast: 0 });
    const block = this.blocks[this.blocks.length - 1];
    block.offsets[at] = start - block.base;
    block.lengthOfLast = length;
    if (length > LONG_RECORD_BYTES) this.longRecords.push([start, length]);
    return true;
  }
}
