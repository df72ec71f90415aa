import { combine } from '../../math/murmur.js';
import { termTable as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';

/** An entry is two words' hashes (the first is 0 for a lone word), a text's stamp, and its counts. */
export const COUNTS = 3;
/** How many words of a text, or entries of another table, are handled in one call. */
export const AT_ONCE = 4096;

export interface TermTableShape {
  /** A power of two. */
  places: number;
  /** Counts in an entry. */
  width: number;
  /** 1 if the last count is a set of bits. */
  hasBits: number;
}

export interface TermTableKernel extends TermTableShape {
  words: Int32Array;
  startsClause: Uint8Array;
  /** What a use of a term adds to its counts. */
  amounts: Int32Array;
  /** After `addText`: the positions of the words that were not in the table. */
  newWords: Int32Array;
  /** Entries on their way in or out. */
  others: Int32Array;
  /** Terms in the table, and then words in `newWords`. */
  sizes: Int32Array;
  /** Counts each word and each pair in a clause. `stamp` tells this text from others, and is not 0. */
  addText(from: number, count: number, stamp: number, isOnce: number): void;
  addOthers(count: number): void;
  /** Moves the entries of some places to `others`, and returns their number. All must follow. */
  takeEntries(firstPlace: number, count: number): number;
}

/** An open hash table of words and two-word phrases. */
export function termTableKernel(shape: TermTableShape): TermTableKernel {
  const { places, width, hasBits } = shape;
  const stride = COUNTS + width;
  const layout = {
    table: ['i32', places * stride],
    words: ['i32', AT_ONCE],
    startsClause: ['u8', AT_ONCE],
    amounts: ['i32', width],
    newWords: ['i32', AT_ONCE],
    homes: ['i32', 2 * AT_ONCE],
    others: ['i32', AT_ONCE * stride],
    sizes: ['i32', 3],
    places,
    width,
    hasBits,
  } as const;
  return startKernel(binary, layout, (state) => {
    const { table, words, startsClause, amounts, newWords, others, sizes } = state;
    const add = (
      [first, second, stamp]: Iterable<number>,
      counts: Int32Array,
      isOnce = 0,
    ): boolean => {
      let at = (combine(first, second) & (places - 1)) * stride;
      while (table[at + 2] !== 0 && (table[at] !== first || table[at + 1] !== second))
        at = (at + stride) % table.length;
      const last = table[at + 2];
      table.set([first, second, stamp], at);
      sizes[0] += Number(last === 0);
      for (let cell = 0; cell < width && !(isOnce && last === stamp); cell++) {
        if (cell < width - hasBits) table[at + COUNTS + cell] += counts[cell];
        else table[at + COUNTS + cell] |= counts[cell];
      }
      return last === 0;
    };
    return {
      addText(from: number, count: number, stamp: number, isOnce: number): void {
        sizes[1] = 0;
        for (let at = from; at < count; at++) {
          if (add([0, words[at], stamp], amounts, isOnce)) newWords[sizes[1]++] = at;
          if (!startsClause[at]) add([words[at - 1], words[at], stamp], amounts, isOnce);
        }
      },
      addOthers(count: number): void {
        for (let at = 0; at < count * stride; at += stride)
          add(others.subarray(at), others.subarray(at + COUNTS));
      },
      takeEntries(firstPlace: number, count: number): number {
        let taken = 0;
        for (let at = firstPlace * stride; at < (firstPlace + count) * stride; at += stride) {
          if (table[at + 2] !== 0) others.set(table.subarray(at, at + stride), stride * taken++);
          table.fill(0, at, at + stride);
        }
        sizes[0] -= taken;
        return taken;
      },
    };
  });
}
