import { hashWord } from './murmur.js';

/**
 * Small numbers for a fixed list of words, looked up by the word's hash. The table is mostly
 * empty, so that a look-up almost never needs a second probe.
 */
export class WordTable {
  private readonly hashes: Int32Array;
  private readonly values: Int8Array;
  private readonly mask: number;

  constructor(entries: readonly (readonly [word: string, value: number])[]) {
    const size = 2 ** Math.ceil(Math.log2(Math.max(4096, entries.length * 4)));
    this.hashes = new Int32Array(size);
    this.values = new Int8Array(size);
    this.mask = size - 1;
    for (const [word, value] of entries) {
      const hash = hashWord(word);
      const slot = this.slotOf(hash);
      this.hashes[slot] = hash;
      this.values[slot] |= value;
    }
  }

  /** 0 for a word that is not listed. */
  get(hash: number): number {
    return this.values[this.slotOf(hash)];
  }

  private slotOf(hash: number): number {
    let slot = hash & this.mask;
    while (this.hashes[slot] !== 0 && this.hashes[slot] !== hash) slot = (slot + 1) & this.mask;
    return slot;
  }
}
