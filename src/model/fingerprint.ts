import { murmur } from '../math/murmur.js';

/** The sorted keys of the training reviews. A key is 32 bits, from which no text can be rebuilt. */
export type Fingerprint = Uint32Array;

/** Hashing a text's ends and its length tells it from others, at a fraction of the cost. */
const END_BYTES = 48;

/** The lowest bit is set for a text so short that another person may well have written it too. */
export function keyOfText(text: Uint8Array): number {
  const start = murmur(text, text.length, Math.min(text.length, END_BYTES));
  const isShort = text.length <= END_BYTES;
  return ((murmur(text.subarray(-END_BYTES), start) & ~1) | Number(isShort)) >>> 0;
}

export function fingerprintOf(keys: Uint32Array): Fingerprint {
  const sorted = new Uint32Array(keys).sort();
  return sorted.filter((key, at) => key !== sorted[at - 1]);
}

/** Which reviews were trained on. None were, unless more long texts match than would by chance. */
export function findSeen(fingerprint: Fingerprint, keys: readonly number[]): boolean[] {
  const known = new Set(fingerprint);
  const matches = keys.map((key) => known.has(key));
  const telling = keys.filter((key, at) => matches[at] && key % 2 === 0).length;
  const byChance = (keys.length * known.size) / 2 ** 31;
  const isMostlyKnown = matches.filter(Boolean).length > keys.length / 2;
  return telling > byChance + 4 * Math.sqrt(byChance) || isMostlyKnown
    ? matches
    : matches.fill(false);
}
