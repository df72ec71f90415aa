/** MurmurHash3 x86_32 (Appleby, 2011), in steps so that the tokenizer can hash as it scans. */

const SPARK_SEED = 42;

function scramble(block: number): number {
  const product = Math.imul(block, 0xcc9e2d51);
  return Math.imul((product << 15) | (product >>> 17), 0x1b873593);
}

/** Takes in four bytes, the first in the lowest bits. */
export function mixBlock(hash: number, block: number): number {
  const mixed = hash ^ scramble(block);
  return (Math.imul((mixed << 13) | (mixed >>> 19), 5) + 0xe6546b64) | 0;
}

/** Takes in the last zero to three bytes. */
export function finishHash(hash: number, tail: number, length: number): number {
  let result = hash ^ scramble(tail) ^ length;
  result = Math.imul(result ^ (result >>> 16), 0x85ebca6b);
  result = Math.imul(result ^ (result >>> 13), 0xc2b2ae35);
  return result ^ (result >>> 16);
}

export function murmur(bytes: Uint8Array, seed: number, length = bytes.length): number {
  let hash = seed;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    hash = mixBlock(
      hash,
      bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24),
    );
  }
  let tail = 0;
  for (let shift = 0; at < length; at++, shift += 8) tail |= bytes[at] << shift;
  return finishHash(hash, tail, length);
}

const encoder = new TextEncoder();
const scratch = new Uint8Array(256);

/** The signed hash of a word's UTF-8 bytes, as Spark's HashingTF computes it. */
export function hashWord(word: string, seed = SPARK_SEED): number {
  if (word.length > scratch.length) return murmur(encoder.encode(word), seed);
  for (let at = 0; at < word.length; at++) {
    const code = word.charCodeAt(at);
    if (code > 0x7f) return murmur(encoder.encode(word), seed);
    scratch[at] = code;
  }
  return murmur(scratch, seed, word.length);
}

/** The hash of two hashes in order. */
export function combine(first: number, second: number): number {
  return finishHash(mixBlock(first, second), 0, 4);
}
