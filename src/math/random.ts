import { finishHash, mixBlock } from './murmur.js';

/** Seeded random numbers: the hash of a counter, which is the same on every platform. */
export class Random {
  private readonly key: number;
  private counter = 0;

  /** Different streams of one seed are independent. */
  constructor(seed: number, stream = 0) {
    this.key = mixBlock(mixBlock(0, seed), stream);
  }

  /** From 0 up to, but not including, 1. */
  next(): number {
    return (finishHash(mixBlock(this.key, this.counter++), 0, 4) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  /** Copies each item with this chance, as `next() < chance` would, and returns how many it copied. */
  sift(items: Uint32Array, chance: number, into: Uint32Array): number {
    const { key, counter } = this;
    // Shifted to the signed range, in which a comparison needs no branch and no double.
    const highest = (Math.ceil(chance * 2 ** 32) - 1 - 2 ** 31) | 0;
    let count = 0;
    for (let at = 0; at < items.length; at++) {
      into[count] = items[at];
      count += +((finishHash(mixBlock(key, (counter + at) | 0), 0, 4) ^ (1 << 31)) <= highest);
    }
    this.counter += items.length;
    return count;
  }

  /** Moves a random choice of `count` items to the front, and returns them (Fisher-Yates). */
  choose(items: Uint32Array, count = items.length): Uint32Array {
    for (let at = 0; at < count; at++) {
      const other = at + this.below(items.length - at);
      const item = items[other];
      items[other] = items[at];
      items[at] = item;
    }
    return items.slice(0, count);
  }
}
