import type { Bytes } from './stream.js';

export const CUT_OFF = 'unexpected end of file';

/** Reads a stream by counts of bytes, wherever its chunks happen to end. */
export class ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private buffered: Buffer = Buffer.alloc(0);

  constructor(bytes: Bytes) {
    this.chunks = bytes[Symbol.asyncIterator]();
  }

  /** The next bytes, without using them up: `count` of them, or fewer at the end. */
  async peek(count: number): Promise<Buffer> {
    const pieces = [this.buffered];
    for (let { length } = this.buffered; length < count;) {
      const next = await this.chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      length += next.value.length;
    }
    if (pieces.length > 1) this.buffered = Buffer.concat(pieces);
    return this.buffered.subarray(0, count);
  }

  async isAtEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  async take(count: number): Promise<Buffer> {
    const taken = await this.peek(count);
    if (taken.length < count) throw new Error(CUT_OFF);
    this.buffered = this.buffered.subarray(count);
    return taken;
  }

  /** Passes over the zeros that pad a stream, and gives their number. */
  async skipZeros(): Promise<number> {
    for (let skipped = 0; ;) {
      const next = await this.peek(4096);
      const other = next.findIndex((byte) => byte !== 0);
      skipped += (await this.take(other < 0 ? next.length : other)).length;
      if (other >= 0 || next.length === 0) return skipped;
    }
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
