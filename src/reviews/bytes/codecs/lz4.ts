const MAGIC = 0x184d2204;
const FLAG = { dictionary: 1, contentChecksum: 4, contentSize: 8, blockChecksums: 16 };
const STORED = 0x80000000;
const MIN_MATCH = 4;

/** Fills `output` from one LZ4 frame, which must hold just that much. `xxh32` is its checksum. */
export function decodeLz4Frame(
  frame: Buffer,
  output: Buffer,
  xxh32: (bytes: Buffer) => number,
): void {
  const flags = frame.readUInt8(4);
  if (frame.readUInt32LE() !== MAGIC || flags & FLAG.dictionary) throw incorrect();
  let at = flags & FLAG.contentSize ? 15 : 7;
  let length = 0;
  const word = (): number => frame.readUInt32LE((at += 4) - 4);
  for (let header = word(); header !== 0; header = word()) {
    const block = frame.subarray(at, (at += header % STORED));
    if (flags & FLAG.blockChecksums && word() !== xxh32(block)) throw incorrect();
    if (header < STORED) length = decodeBlock(block, output, length);
    else output.set(block, (length += block.length) - block.length);
  }
  if (flags & FLAG.contentChecksum && word() !== xxh32(output)) throw incorrect();
  if (length !== output.length) throw incorrect();
}

/** Appends to the first `length` bytes of `output`, and gives the new length. */
function decodeBlock(block: Buffer, output: Buffer, length: number): number {
  let at = 0;
  const extended = (count: number): number => {
    for (let more = count === 15 ? 255 : 0; more === 255; count += more) {
      more = block.readUInt8(at++);
    }
    return count;
  };
  for (;;) {
    const token = block.readUInt8(at++);
    const literals = extended(token >> 4);
    if (at + literals > block.length || length + literals > output.length) throw incorrect();
    for (const end = at + literals; at < end;) output[length++] = block[at++];
    if (at === block.length) return length;
    const distance = block.readUInt16LE((at += 2) - 2);
    const end = length + extended(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > length || end > output.length) throw incorrect();
    for (; length < end; length++) output[length] = output[length - distance];
  }
}

function incorrect(): Error {
  return new Error('incorrect LZ4 data');
}
