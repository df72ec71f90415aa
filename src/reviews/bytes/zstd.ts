import { Decompress } from 'fzstd';
import { createXXHash64 } from 'hash-wasm';
import { damagedArchive } from './stream.js';
import type { Bytes } from './stream.js';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const RUN_LENGTH_BLOCK = 1;

/** fzstd skips checksums, so the frames (RFC 8878) are walked here to verify them. */
export async function* unzstd(bytes: Bytes, name: string): Bytes {
  const input = new ByteReader(bytes);
  try {
    while (await input.has(1)) {
      const magic = await input.take(4);
      if (magic.readUInt32LE() === FRAME_MAGIC) yield* frame(magic, input);
      else if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC >>> 4) {
        await input.take((await input.take(4)).readUInt32LE());
      } else throw new Error('unknown data between frames');
    }
  } catch (error) {
    throw damagedArchive(name, 'zstd', error);
  } finally {
    await input.close();
  }
}

async function* frame(magic: Buffer, input: ByteReader): Bytes {
  const output: Buffer[] = [];
  const hash = await createXXHash64();
  const decoder = new Decompress((data) => {
    hash.update(data);
    output.push(Buffer.from(data));
  });
  const descriptor = await input.take(1);
  const flags = descriptor[0];
  const isSingleSegment = (flags >> 5) & 1;
  const sizeBytes = [isSingleSegment, 2, 4, 8][flags >> 6];
  const headerRest = await input.take(1 - isSingleSegment + [0, 1, 2, 4][flags & 3] + sizeBytes);
  decoder.push(Buffer.concat([magic, descriptor, headerRest]));
  for (let isLast = false; !isLast;) {
    const header = await input.take(3);
    const bits = header.readUIntLE(0, 3);
    isLast = (bits & 1) === 1;
    const body = await input.take(((bits >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : bits >> 3);
    const checksum = await input.take(isLast && flags & 4 ? 4 : 0);
    decoder.push(Buffer.concat([header, body, checksum]), isLast);
    if (checksum.length > 0 && checksum.readUInt32LE() !== parseInt(hash.digest().slice(8), 16)) {
      throw new Error('incorrect checksum');
    }
    yield* output.splice(0);
  }
}

class ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private buffered: Buffer = Buffer.alloc(0);

  constructor(bytes: Bytes) {
    this.chunks = bytes[Symbol.asyncIterator]();
  }

  async has(count: number): Promise<boolean> {
    while (this.buffered.length < count) {
      const next = await this.chunks.next();
      if (next.done) return false;
      this.buffered = Buffer.concat([this.buffered, next.value]);
    }
    return true;
  }

  async take(count: number): Promise<Buffer> {
    if (!(await this.has(count))) throw new Error('unexpected end of file');
    const taken = this.buffered.subarray(0, count);
    this.buffered = this.buffered.subarray(count);
    return taken;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
