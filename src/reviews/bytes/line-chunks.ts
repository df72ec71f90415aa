import { open } from 'node:fs/promises';
import { accessing } from '../../system/file-error.js';
import { MAX_RECORD_BYTES } from '../records.js';
import { freeingSpent } from './spent.js';
import type { Bytes } from './stream.js';

export const NEWLINE = 10;

/** Bytes that end with a line. */
export interface LineChunk {
  bytes: Buffer;
  /** Set if a file on disk has just these bytes, from this offset. */
  place?: { path: string; offset: number; fileBytes: number };
}

/**
 * Regroups bytes into chunks of about `size` that end with a line. A line that passes the
 * record limit is let through unfinished, for the parser to refuse by its number.
 * A chunk is overwritten by the one after next.
 */
export async function* wholeLines(bytes: Bytes, size: number): Bytes {
  const turns = new TwoBuffers();
  let length = 0;
  for await (const piece of freeingSpent(bytes)) {
    for (let at = 0; at < piece.length;) {
      const lineEnd = piece.indexOf(NEWLINE, at + Math.max(0, size - length - 1)) + 1;
      const end = lineEnd || piece.length;
      length += piece.copy(turns.current(length + end - at), length, at, end);
      at = end;
      if (lineEnd === 0 && length <= size + 4 * MAX_RECORD_BYTES) continue;
      yield turns.current(length);
      turns.swap();
      length = 0;
    }
  }
  if (length > 0) yield turns.current(length);
}

/** The same for a file, without a copy: each read starts where the last whole line ended. */
export async function* wholeLinesAt(path: string, size: number): AsyncGenerator<LineChunk> {
  const file = await accessing('read', path, () => open(path));
  const turns = new TwoBuffers();
  try {
    const { size: fileBytes } = await file.stat();
    for (let [position, length] = [0, size]; ;) {
      const { buffer, bytesRead } = await file.read(turns.current(length), 0, length, position);
      if (bytesRead === 0) return;
      const isLast = bytesRead < length;
      const end = isLast
        ? bytesRead
        : buffer.lastIndexOf(NEWLINE) + 1 || (length > 4 * MAX_RECORD_BYTES ? length : 0);
      if (end > 0) {
        yield { bytes: buffer.subarray(0, end), place: { path, offset: position, fileBytes } };
        turns.swap();
      }
      [position, length] = [position + end, end > 0 ? size : 2 * length];
    }
  } finally {
    await file.close();
  }
}

/** One is filled while the other is being read. */
class TwoBuffers {
  private readonly buffers = [Buffer.alloc(0), Buffer.alloc(0)];

  /** The start of the one that is being filled, which grows if need be. */
  current(length: number): Buffer {
    const [filled] = this.buffers;
    if (filled.length < length) filled.copy((this.buffers[0] = Buffer.allocUnsafeSlow(2 * length)));
    return this.buffers[0].subarray(0, length);
  }

  swap(): void {
    this.buffers.reverse();
  }
}

/** Prepares the next item while the caller works on this one. */
export async function* readAhead<T>(items: AsyncIterable<T>): AsyncGenerator<T> {
  const iterator = items[Symbol.asyncIterator]();
  try {
    for (let next = await iterator.next(); !next.done;) {
      const coming = iterator.next();
      // Its failure is met at the await below, or not at all if the caller stops first.
      coming.catch(() => undefined);
      yield next.value;
      next = await coming;
    }
  } finally {
    // Not awaited: a pipe may never give the item that is being waited for.
    iterator.return?.().catch(() => undefined);
  }
}
