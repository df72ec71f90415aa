import bzip2 from 'unbzip2-stream/lib/bzip2.js';
import { ByteReader, CUT_OFF } from '../byte-reader.js';
import { CHUNK_BYTES, damagedArchive } from '../stream.js';
import type { Bytes } from '../stream.js';

const BLOCK_UNIT = 100_000;
/** 900,000 codes of 20 bits, and their tables. */
const MAX_PACKED_BLOCK_BYTES = 2_400_000;

/**
 * The library's own stream expands all that it is given at once. Here it gets a block at a time,
 * and no block expands to more than 46 MB.
 */
export async function* bunzip2(bytes: Bytes, name: string): Bytes {
  const input = new ByteReader(bytes);
  try {
    do {
      yield* stream(input);
      await input.skipZeros();
    } while (!(await input.isAtEnd()));
  } catch (error) {
    throw damagedArchive(name, 'bzip2', error);
  } finally {
    await input.close();
  }
}

async function* stream(input: ByteReader): Bytes {
  const header = new BitReader(await input.take(4), 0);
  const work = new Int32Array(BLOCK_UNIT * header.decode(() => bzip2.header(header.read)));
  let position = 0;
  for (let checksum: number | null = 0; checksum !== null;) {
    const bits: BitReader = new BitReader(await input.peek(MAX_PACKED_BLOCK_BYTES), position % 8);
    const output = new ByteCollector();
    const soFar: number = checksum;
    checksum = bits.decode(() => bzip2.decompress(bits.read, output.add, work, work.length, soFar));
    ({ position } = bits);
    await input.take(position >> 3);
    yield* output.chunks();
  }
}

class BitReader {
  constructor(
    private readonly bytes: Buffer,
    public position: number,
  ) {}

  readonly read = (count: number | null): number => {
    const end = this.position + (count ?? -this.position & 7);
    if (end > this.bytes.length * 8) throw new RangeError(CUT_OFF);
    let value = 0;
    for (let at = this.position; at < end; at++) {
      value = (value << 1) | ((this.bytes[at >> 3] >> (~at & 7)) & 1);
    }
    this.position = end;
    return value;
  };

  /** Runs a step of the library, whose own messages are jokes. */
  decode<T>(step: () => T): T {
    try {
      return step();
    } catch (error) {
      throw error instanceof RangeError ? error : new Error('incorrect data', { cause: error });
    }
  }
}

class ByteCollector {
  private readonly full: Buffer[] = [];
  private current = Buffer.allocUnsafe(CHUNK_BYTES);
  private length = 0;

  readonly add = (byte: number): void => {
    if (this.length === CHUNK_BYTES) {
      this.full.push(this.current);
      [this.current, this.length] = [Buffer.allocUnsafe(CHUNK_BYTES), 0];
    }
    this.current[this.length++] = byte;
  };

  chunks(): Buffer[] {
    // A copy, so that a small block doesn't hold on to a whole chunk.
    return this.length > 0
      ? [...this.full, Buffer.from(this.current.subarray(0, this.length))]
      : [];
  }
}
