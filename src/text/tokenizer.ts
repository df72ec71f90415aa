import { memoized } from '../specialize.js';
import { finishHash, hashWord, mixBlock, SPARK_SEED } from './murmur.js';

export interface TokenizerSettings {
  /** `ascii` splits on \W. `unicode` knows all letters, keeps "don't" whole, and takes emoji. */
  tokenizer: 'ascii' | 'unicode';
  /** A regular expression for what separates tokens, instead. */
  pattern?: string;
}

export interface Word {
  word: string;
  /** Where it is in the text. */
  start: number;
  end: number;
}

const UNICODE_WORD = new RegExp(
  String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{Extended_Pictographic}]|LETTERS(?:['’]LETTERS)*`.replaceAll(
    'LETTERS',
    String.raw`[[\p{L}\p{N}\p{M}]--[\p{sc=Han}\p{sc=Hiragana}\uFE0F]]+`,
  ),
  'gv',
);
const APOSTROPHE = 39;
const FIRST_SIZE = 1 << 16;
const CLAUSE_MARKS = '.,;:!?\n';

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** For each two bytes: the lower case of each that belongs to a word, and 0 for each that doesn't. */
function pairTable(letters: RegExp): Uint16Array {
  const lower = Uint8Array.from({ length: 256 }, (_, byte) => {
    const char = String.fromCharCode(byte);
    return byte < 128 && letters.test(char) ? char.toLowerCase().charCodeAt(0) : 0;
  });
  const pairs = new Uint16Array(1 << 16);
  for (let pair = 0; pair < pairs.length; pair++)
    pairs[pair] = lower[pair & 0xff] | (lower[pair >> 8] << 8);
  return pairs;
}

const ENDS_CLAUSE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(CLAUSE_MARKS.includes(String.fromCharCode(byte))),
);

/**
 * Turns a text into the hashes of its lower-cased words. `words` is the definition; `tokenize`
 * gives the same hashes from a byte loop that builds no strings, wherever it can.
 */
export class Tokenizer {
  /** After `tokenize`: the hash of each token, and whether it starts a clause. */
  hashes = new Int32Array(FIRST_SIZE);
  startsClause = new Uint8Array(FIRST_SIZE);
  count = 0;
  private bytes = new Uint8Array(FIRST_SIZE);
  private readonly scanner = memoized(scanKernel);
  private readonly separator?: RegExp;
  private readonly isUnicode: boolean;
  private readonly pairs: Uint16Array;

  /** `rewrite` corrects or stems each word. */
  constructor(
    { tokenizer, pattern }: TokenizerSettings,
    private readonly rewrite?: (word: string) => string,
  ) {
    this.isUnicode = tokenizer === 'unicode';
    this.pairs = pairTable(this.isUnicode ? /[a-z\d']/i : /\w/);
    if (pattern !== undefined) this.separator = new RegExp(pattern, 'gu');
  }

  words(text: string): Word[] {
    const words: Word[] = [];
    const add = (word: string, start: number, end: number): void => {
      if (word !== '') words.push({ word: this.rewrite?.(word) ?? word, start, end });
    };
    if (this.isUnicode && !this.separator) {
      for (const { 0: word, index } of text.matchAll(UNICODE_WORD)) {
        const lower = word.toLowerCase();
        add(
          /[^\0-\x7f]/.test(word) ? lower.replaceAll('’', "'").normalize() : lower,
          index,
          index + word.length,
        );
      }
      return words;
    }
    const lower = text.toLowerCase();
    let start = 0;
    for (const { 0: gap, index } of lower.matchAll(this.separator ?? /\W+/g)) {
      add(lower.slice(start, index), start, index);
      start = index + gap.length;
    }
    add(lower.slice(start), start, lower.length);
    return words;
  }

  /** `bytes` are the text's UTF-8; the text itself saves decoding them, where it is at hand. */
  tokenize(bytes: Uint8Array, text?: string): void {
    // The byte loop reads four bytes at a time, and so a little past the end.
    this.reserve(bytes.length + 4);
    if (!this.separator && !this.rewrite && this.scan(bytes)) return;
    const whole = text ?? decoder.decode(bytes);
    this.take(this.words(whole), whole);
  }

  /** Hashes words that `words` found in this text. */
  take(words: Word[], text: string): void {
    this.reserve(words.length);
    let previousEnd = 0;
    this.count = 0;
    for (const { word, start, end } of words) {
      let isNewClause = this.count === 0;
      for (let at = previousEnd; at < start && !isNewClause; at++)
        isNewClause = CLAUSE_MARKS.includes(text[at]);
      this.startsClause[this.count] = Number(isNewClause);
      this.hashes[this.count++] = hashWord(word);
      previousEnd = end;
    }
  }

  /** False if the text has a character that only `words` can judge. */
  private scan(bytes: Uint8Array): boolean {
    this.bytes.set(bytes);
    this.bytes[bytes.length] = 0;
    const { hashes, startsClause, isUnicode, pairs } = this;
    for (
      let at = isUnicode ? bytes.indexOf(APOSTROPHE) : -1;
      at >= 0;
      at = bytes.indexOf(APOSTROPHE, at + 1)
    ) {
      const isInWord = at > 0 && this.isLetter(at - 1) && this.isLetter(at + 1);
      if (!isInWord) this.bytes[at] = 0;
    }
    this.count = this.scanner(
      this.bytes,
      hashes,
      startsClause,
      pairs,
      ENDS_CLAUSE,
      isUnicode,
      MURMUR,
    )(bytes.length);
    return this.count >= 0;
  }

  private isLetter(at: number): boolean {
    return this.bytes[at] !== APOSTROPHE && this.pairs[this.bytes[at]] !== 0;
  }

  private reserve(size: number): void {
    if (size <= this.hashes.length) return;
    this.bytes = new Uint8Array(2 * size);
    this.hashes = new Int32Array(2 * size);
    this.startsClause = new Uint8Array(2 * size);
  }
}

const MURMUR = { seed: SPARK_SEED, mixBlock, finishHash };

/** Hashes each word as it reads it, a block of four bytes at a time. The text must end in a zero. Returns the count, or -1. */
function scanKernel(
  bytes: Uint8Array,
  hashes: Int32Array,
  startsClause: Uint8Array,
  pairs: Uint16Array,
  endsClause: Uint8Array,
  isUnicode: boolean,
  murmur: typeof MURMUR,
): (length: number) => number {
  const { seed, mixBlock, finishHash } = murmur;
  const view = new DataView(bytes.buffer);
  // İ and the Kelvin sign are the two characters beyond ASCII whose lower case is in it.
  const lowersToAscii = (at: number): boolean =>
    bytes[at] === 0xc4
      ? bytes[at + 1] === 0xb0
      : bytes[at] === 0xe2 && bytes[at + 1] === 0x84 && bytes[at + 2] === 0xaa;
  return (length) => {
    let count = 0;
    let isNewClause = 1;
    for (let at = 0; at < length; at++) {
      if (pairs[bytes[at]] !== 0) {
        const start = at;
        let hash = seed;
        for (;;) {
          const four = view.getInt32(at, true);
          const block = pairs[four & 0xffff] | (pairs[four >>> 16] << 16);
          // The lowest bit set here is the top bit of the block's first zero byte.
          const zeros = (block - 0x01010101) & ~block & 0x80808080;
          if (zeros === 0) {
            hash = mixBlock(hash, block);
            at += 4;
            continue;
          }
          const bits = 24 - Math.clz32(zeros & ((0 - zeros) | 0));
          at += bits >> 3;
          hashes[count] = finishHash(hash, block & ~(-1 << bits), at - start);
          break;
        }
        startsClause[count++] = isNewClause;
        isNewClause = 0;
      }
      if (bytes[at] > 0x7f && (isUnicode || lowersToAscii(at))) return -1;
      isNewClause |= endsClause[bytes[at]];
    }
    return count;
  };
}

/** A reusable buffer for texts' UTF-8. Each result is overwritten by the next. */
export class Utf8Buffer {
  private bytes = new Uint8Array(4096);

  encode(text: string): Uint8Array {
    if (text.length * 3 > this.bytes.length) this.bytes = new Uint8Array(text.length * 3);
    return this.bytes.subarray(0, encoder.encodeInto(text, this.bytes).written);
  }
}

export function textOf(given: string | Uint8Array): string {
  return typeof given === 'string' ? given : decoder.decode(given);
}
