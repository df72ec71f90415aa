import { HelpfulError } from '../../../common/errors.js';
import { ByteReader, CUT_OFF } from '../byte-reader.js';
import { CHUNK_BYTES, damagedArchive, startsWith } from '../stream.js';
import type { Bytes } from '../stream.js';
import { ZstdDecoder } from './zstd-decoder.js';

/** That of `zstd --long`, and the most that zstd itself reads unless it is told otherwise. */
const MAX_WINDOW_BYTES = 2 ** 27;
/** The same, as a frame's header has it (RFC 8878, 3.1.1.1.2). */
const MAX_WINDOW_DESCRIPTOR = (27 - 10) << 3;
const MAX_HEADER_BYTES = 18;

export async function* unzstd(bytes: Bytes, name: string): Bytes {
  const decoder = (await ZstdDecoder.load())();
  const input = new ByteReader(bytes);
  try {
    while (!(await input.isAtEnd())) yield* frame(decoder, input, name);
  } catch (error) {
    throw damagedArchive(name, 'zstd', error);
  } finally {
    await input.close();
  }
}

async function* frame(decoder: ZstdDecoder, input: ByteReader, name: string): Bytes {
  const header = await input.peek(MAX_HEADER_BYTES);
  let room = Infinity;
  if (startsWith(header, 0x28, 0xb5, 0x2f, 0xfd)) {
    if (header[4] & 0x20) {
      if (singleSegmentSize(header) > MAX_WINDOW_BYTES) throw windowTooLarge(name);
    } else if (header[5] > MAX_WINDOW_DESCRIPTOR) {
      // A smaller window gives the same bytes for as long as they all fit in it.
      decoder.step(Buffer.from(await input.take(6)).fill(MAX_WINDOW_DESCRIPTOR, 5));
      room = MAX_WINDOW_BYTES;
    }
  }
  do {
    const { used, output } = decoder.step(await input.peek(CHUNK_BYTES / 8));
    if (used === 0 && output.length === 0) throw new Error(CUT_OFF);
    await input.take(used);
    room -= output.length;
    if (room < 0) throw windowTooLarge(name);
    if (output.length > 0) yield output;
  } while (!decoder.isBetweenFrames);
}

/** Such a frame's window is all of its content. A size of under four bytes is given as 0. */
function singleSegmentSize(header: Buffer): number {
  const [start, width] = [5 + [0, 1, 2, 4][header[4] & 3], 1 << (header[4] >> 6)];
  if (width < 4 || header.length < start + width) return 0;
  return width === 4 ? header.readUInt32LE(start) : Number(header.readBigUInt64LE(start));
}

function windowTooLarge(name: string): HelpfulError {
  return new HelpfulError(
    `${name} needs a zstd window over the limit of 128 MB.`,
    'Unpack it as it is read: zstd -dc --long=31 FILE | helpful COMMAND -',
  );
}
