import { open } from 'node:fs/promises';
import { accessing } from '../files/file-error.js';
import { CHUNK_BYTES } from './bytes/stream.js';
import type { LineLayout } from './detect.js';

const NEWLINE = 10;
const RETURN = 13;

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
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const firstDataLine = layout.kind === 'tsv' ? layout.firstDataLine : 1;
  const isFiller = (byte: number): boolean =>
    layout.kind === 'tsv' ? byte === RETURN : byte <= 32;
  let line = firstLine;
  let start = 0;
  let hasContent = false;
  try {
    for (let position = 0; ;) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, position);
      const chunk = buffer.subarray(0, bytesRead);
      if (bytesRead === 0 && hasContent && line >= firstDataLine)
        visit(line, start, position - start);
      if (bytesRead === 0) return;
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
  } finally {
    await file.close();
  }
}

/** Where each record of a file starts, at four bytes a record. */
export class LineIndex {
  private static readonly BLOCK = 1 << 12;
  private readonly blocks: { base: number; offsets: Uint32Array; lengthOfLast: number }[] = [];
  records = 0;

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
    return true;
  }
}
