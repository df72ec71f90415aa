import { hashWord } from './murmur.js';

const GOLDEN_RATIO = 0x9e3779b1 | 0;
const MOST_EVICTIONS = 200;

/**
 * A small number for each word, by the word's hash. It is a cuckoo table (Pagh and Rodler, 2004):
 * a key has two places, so a look-up needs no branch that a processor could guess wrong.
 */
export class WordTable {
  private readonly bits: number;
  private readonly keys: Int32Array;
  private readonly values: Int8Array;
  private multiplier = GOLDEN_RATIO;

  constructor(hashes: ArrayLike<number>, valueAt: (index: number) => number = () => 1) {
    this.bits = Math.ceil(Math.log2(Math.max(64, 3 * hashes.length)));
    this.keys = new Int32Array(1 << this.bits);
    this.values = new Int8Array(1 << this.bits);
    for (let at = 0; at < hashes.length; at++) {
      if (this.put(hashes[at], valueAt(at))) continue;
      this.multiplier = Math.imul(this.multiplier, GOLDEN_RATIO);
      this.keys.fill(0);
      this.values.fill(0);
      at = -1;
    }
  }

  static of(entries: readonly (readonly [word: string, value: number])[]): WordTable {
    return new WordTable(
      entries.map(([word]) => hashWord(word)),
      (at) => entries[at][1],
    );
  }

  /** What a kernel needs in order to look words up. */
  get layout(): {
    keys: ['i32', number];
    listed: ['i8', number];
    bits: number;
    multiplier: number;
  } {
    const { keys, bits, multiplier } = this;
    return { keys: ['i32', keys.length], listed: ['i8', keys.length], bits, multiplier };
  }

  copyTo<Kernel extends { keys: Int32Array; listed: Int8Array }>(kernel: Kernel): Kernel {
    kernel.keys.set(this.keys);
    kernel.listed.set(this.values);
    return kernel;
  }

  /** 0 for a word that is not listed. */
  get(hash: number): number {
    const { keys, values } = this;
    const first = hash & (keys.length - 1);
    const second = this.secondPlace(hash);
    return (values[first] * +(keys[first] === hash)) | (values[second] * +(keys[second] === hash));
  }

  private secondPlace(hash: number): number {
    return (Math.imul(hash, this.multiplier) >>> (32 - this.bits)) | 0;
  }

  /** False if the keys that it evicts go round in a circle. */
  private put(given: number, itsValue: number): boolean {
    const { keys, values } = this;
    let hash = given;
    let value = itsValue;
    let place =
      keys[this.secondPlace(hash)] === hash ? this.secondPlace(hash) : hash & (keys.length - 1);
    for (let evictions = 0; evictions < MOST_EVICTIONS; evictions++) {
      const isFree = values[place] === 0 || keys[place] === hash;
      const evicted = keys[place];
      const evictedValue = values[place];
      keys[place] = hash;
      values[place] = isFree ? evictedValue | value : value;
      if (isFree) return true;
      hash = evicted;
      value = evictedValue;
      place = place === this.secondPlace(hash) ? hash & (keys.length - 1) : this.secondPlace(hash);
    }
    return false;
  }
}
