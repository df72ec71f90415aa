import { hashWord } from '../../math/murmur.js';
import { words as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';

export interface WordKernel {
  /** UTF-8, which `findWords` leaves in lower case and with plain punctuation. */
  text: Uint8Array;
  /** For each word: where it is in `text`, its hash, and whether it starts a clause. */
  starts: Int32Array;
  ends: Int32Array;
  hashes: Int32Array;
  startsClause: Uint8Array;
  /** Returns the number of words, or -1 if a character is beyond it or may be refused markup. */
  findWords(length: number, refusesMarkup: number): number;
}

export const CLAUSE_MARK = /[.,;:!?\n]/;

/** Hashes the words of English text, and builds no strings. */
export function wordKernel(bytes: number, isUnicode: boolean): WordKernel {
  const most = Math.ceil(bytes / 2);
  const layout = {
    text: ['u8', bytes],
    starts: ['i32', most],
    ends: ['i32', most],
    hashes: ['i32', most],
    startsClause: ['u8', most],
    isUnicode: Number(isUnicode),
  } as const;
  const [word, beyond] = isUnicode
    ? [/[a-z\d]+(?:'[a-z\d]+)*/g, /[^\0-\x7f]/]
    : [/\w+/g, /[\u0130\u212a]/];
  return startKernel(binary, layout, ({ text, starts, ends, hashes, startsClause }) => ({
    findWords(length: number, refusesMarkup: number): number {
      const plain = new TextDecoder('utf-8', { ignoreBOM: true })
        .decode(text.subarray(0, length))
        .replaceAll('’', "'")
        .replace(/[\u2000-\u2027]/g, ' ');
      if (beyond.test(plain) || (refusesMarkup && /[&<[\\]/.test(plain))) return -1;
      const lower = plain.toLowerCase();
      new TextEncoder().encodeInto(lower, text);
      let count = 0;
      for (const { 0: found, index } of lower.matchAll(word)) {
        startsClause[count] = +(
          count === 0 || CLAUSE_MARK.test(lower.slice(ends[count - 1], index))
        );
        [starts[count], ends[count]] = [index, index + found.length];
        hashes[count++] = hashWord(found);
      }
      return count;
    },
  }));
}
