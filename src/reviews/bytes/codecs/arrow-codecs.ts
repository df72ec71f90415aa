import { compressionRegistry, CompressionType } from 'apache-arrow';
import { createXXHash32 } from 'hash-wasm';
import { decodeLz4Frame } from './lz4.js';
import { ZstdDecoder } from './zstd-decoder.js';

export const MAX_BATCH_BYTES = 2 ** 30;

export class BatchTooLarge extends Error {}

/** What the buffers of each batch have expanded to so far, by the memory that the batch is in. */
const expandedBytes = new WeakMap<ArrayBufferLike, number>();

/** Arrow leaves its two kinds of compression to others. A host program's own codecs are kept. */
export async function registerCodecs(): Promise<void> {
  const [newZstdDecoder, hash] = await Promise.all([ZstdDecoder.load(), createXXHash32()]);
  const xxh32 = (bytes: Buffer): number => parseInt(hash.init().update(bytes).digest(), 16);
  register(CompressionType.LZ4_FRAME, (packed, output) => decodeLz4Frame(packed, output, xxh32));
  register(CompressionType.ZSTD, (packed, output) => decodeZstd(newZstdDecoder(), packed, output));
}

function register(type: CompressionType, fill: (packed: Buffer, output: Buffer) => void): void {
  const known = compressionRegistry.get(type);
  if (known?.decode) return;
  const decode = ({ buffer, byteOffset, length }: Uint8Array): Uint8Array => {
    // The format puts a buffer's expanded size just before it.
    const size = Number(new DataView(buffer).getBigUint64(byteOffset - 8, true));
    const total = (expandedBytes.get(buffer) ?? 0) + size;
    if (total > MAX_BATCH_BYTES) throw new BatchTooLarge();
    expandedBytes.set(buffer, total);
    const output = new Uint8Array(size);
    fill(Buffer.from(buffer, byteOffset, length), Buffer.from(output.buffer));
    return output;
  };
  compressionRegistry.set(type, { ...known, decode });
}

function decodeZstd(decoder: ZstdDecoder, packed: Buffer, target: Buffer): void {
  let [at, length] = [0, 0];
  do {
    const { used, output } = decoder.step(packed.subarray(at));
    if (used === 0 && output.length === 0) break;
    target.set(output, length);
    [at, length] = [at + used, length + output.length];
  } while (!decoder.isBetweenFrames);
  if (!decoder.isBetweenFrames || length !== target.length) throw new Error('incorrect zstd data');
}
