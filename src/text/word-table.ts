import { specialized } from '../specialize.js';
import { hashWord } from './murmur.js';

/** A word's small number, by the word's hash; 0 for a word that is not listed. */
export type WordTable = (hash: number) => number;

export function wordTable(entries: readonly (readonly [word: string, value: number])[]): WordTable {
  return hashTable(
    entries.map(([word]) => hashWord(word)),
    (at) => entries[at][1],
  );
}

/** The table is mostly empty, so that a look-up almost never needs a second probe. */
export function hashTable(keys: ArrayLike<number>, valueAt: (index: number) => number): WordTable {
  const size = 2 ** Math.ceil(Math.log2(Math.max(4096, keys.length * 4)));
  const [hashes, values] = [new Int32Array(size), new Int8Array(size)];
  for (let at = 0; at < keys.length; at++) {
    const hash = keys[at];
    let slot = hash & (size - 1);
    while (hashes[slot] !== 0 && hashes[slot] !== hash) slot = (slot + 1) & (size - 1);
    hashes[slot] = hash;
    values[slot] |= valueAt(at);
  }
  return specialized(lookUpKernel, Infinity)(hashes, values, size - 1);
}

function lookUpKernel(hashes: Int32Array, values: Int8Array, mask: number): WordTable {
  return (hash) => {
    let slot = hash & mask;
    // Both are tested at once: apart, the first would be a coin toss for the processor.
    while ((+(hashes[slot] !== 0) & +(hashes[slot] !== hash)) === 1) slot = (slot + 1) & mask;
    return values[slot];
  };
}
