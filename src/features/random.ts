import { finishHash, mixBlock } from '../text/murmur.js';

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
