import { CLAUSE_MARK, wordKernel } from '../kernels/text/words.js';
import type { WordKernel } from '../kernels/text/words.js';
import { cleanMarkup } from './markup.js';
import { hashWord } from '../math/murmur.js';
import { textOf, Utf8Buffer } from './utf8.js';

export interface TokenizerSettings {
  /** `ascii` splits on \W. `unicode` knows all letters, keeps "don't" whole, and takes emoji. */
  tokenizer: 'ascii' | 'unicode';
  /** A regular expression for what separates tokens, instead. */
  pattern?: string;
  /** Find the words of Chinese, Japanese and Thai. The result varies with Node's version. */
  segments?: boolean;
}

export interface Word {
  word: string;
  /** Where it is in the text. */
  start: number;
  end: number;
}

export interface Tokens {
  /** The hash of each token, and whether it starts a clause. Only the first `count` are in use. */
  hashes: Int32Array;
  startsClause: Uint8Array;
  count: number;
}

const UNICODE_WORD = new RegExp(
  String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{Extended_Pictographic}]|LETTERS(?:['’]LETTERS)*`.replaceAll(
    'LETTERS',
    String.raw`[[\p{L}\p{N}\p{M}]--[\p{sc=Han}\p{sc=Hiragana}\uFE0F]]+`,
  ),
  'gv',
);
const UNSPACED =
  /([\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+)/u;
const WIDE_MARK = /[。，、；：！？]/;
const FIRST_SIZE = 1 << 16;

let segmenter: Intl.Segmenter | undefined;

/** As the matches of UNICODE_WORD, but with whole words in the scripts that have no spaces. */
function* segmented(text: string): Generator<{ 0: string; index: number }> {
  let offset = 0;
  for (const [at, run] of text.split(UNSPACED).entries()) {
    if (at % 2 === 0)
      for (const { 0: word, index } of run.matchAll(UNICODE_WORD))
        yield { 0: word, index: offset + index };
    else {
      segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
      for (const { segment, index, isWordLike } of segmenter.segment(run))
        if (isWordLike) yield { 0: segment, index: offset + index };
    }
    offset += run.length;
  }
}

/**
 * Turns a text into the hashes of its lower-cased words. `words` is the definition; `tokenize`
 * gives the same hashes from a kernel that builds no strings, wherever it can.
 */
export class Tokenizer implements Tokens {
  hashes: Int32Array;
  startsClause: Uint8Array;
  count = 0;
  private kernel: WordKernel;
  /** The last text's words, unless the kernel found them. */
  private found?: Word[];
  private readonly utf8 = new Utf8Buffer();
  private readonly separator?: RegExp;
  private readonly isUnicode: boolean;
  private readonly segments: boolean;

  /** `rewrite` corrects or stems each word. */
  constructor(
    { tokenizer, pattern, segments = false }: TokenizerSettings,
    private readonly rewrite?: (word: string) => string,
  ) {
    this.segments = segments;
    this.isUnicode = tokenizer === 'unicode';
    if (pattern !== undefined) this.separator = new RegExp(pattern, 'gu');
    this.kernel = wordKernel(FIRST_SIZE, this.isUnicode);
    ({ hashes: this.hashes, startsClause: this.startsClause } = this.kernel);
  }

  words(text: string): Word[] {
    const words: Word[] = [];
    const add = (word: string, start: number, end: number): void => {
      if (word !== '') words.push({ word: this.rewrite?.(word) ?? word, start, end });
    };
    if (this.isUnicode && !this.separator) {
      for (const { 0: word, index } of this.segments
        ? segmented(text)
        : text.matchAll(UNICODE_WORD)) {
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

  /** Finds a text's tokens, after `cleanMarkup` if it `cleans`, and returns the UTF-8 that it read. */
  tokenize(given: string | Uint8Array, cleans = false): Uint8Array {
    if (typeof given !== 'string' && this.scan(given, cleans)) return given;
    const text = cleans ? cleanMarkup(textOf(given)) : textOf(given);
    const bytes = this.utf8.encode(text);
    if (!this.scan(bytes, false)) this.take(this.words(text), text);
    return bytes;
  }

  /** Hashes words that `words` found in this text. */
  take(words: Word[], text: string): void {
    this.reserve(2 * words.length);
    this.found = words;
    this.count = words.length;
    words.forEach(({ word, start }, at) => {
      const gap = at === 0 ? '.' : text.slice(words[at - 1].end, start);
      const isNewClause =
        gap !== ' ' && (CLAUSE_MARK.test(gap) || (this.segments && WIDE_MARK.test(gap)));
      this.startsClause[at] = Number(isNewClause);
      this.hashes[at] = hashWord(word);
    });
  }

  wordAt(token: number): string {
    const { text, starts, ends } = this.kernel;
    // A slice of a string would keep the whole text alive, so this is always a copy.
    return textOf(
      this.found
        ? this.utf8.encode(this.found[token].word)
        : text.subarray(starts[token], ends[token]),
    );
  }

  private scan(bytes: Uint8Array, refusesMarkup: boolean): boolean {
    if (this.separator ?? this.rewrite) return false;
    this.reserve(bytes.length);
    this.kernel.text.set(bytes);
    this.found = undefined;
    this.count = this.kernel.findWords(bytes.length, Number(refusesMarkup));
    return this.count >= 0;
  }

  private reserve(bytes: number): void {
    if (bytes <= this.kernel.text.length) return;
    this.kernel = wordKernel(2 * bytes, this.isUnicode);
    ({ hashes: this.hashes, startsClause: this.startsClause } = this.kernel);
  }
}
