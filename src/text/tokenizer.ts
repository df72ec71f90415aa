import { ByteScanner, CLAUSE_MARKS } from './byte-scanner.js';
import { hashWord } from './murmur.js';
import { textOf } from './utf8.js';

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

const UNICODE_WORD = new RegExp(
  String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{Extended_Pictographic}]|LETTERS(?:['’]LETTERS)*`.replaceAll(
    'LETTERS',
    String.raw`[[\p{L}\p{N}\p{M}]--[\p{sc=Han}\p{sc=Hiragana}\uFE0F]]+`,
  ),
  'gv',
);
const UNSPACED =
  /([\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+)/u;
const WIDE_MARKS = '。，、；：！？';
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
 * gives the same hashes from a byte loop that builds no strings, wherever it can.
 */
export class Tokenizer {
  /** After `tokenize`: the hash of each token, and whether it starts a clause. */
  hashes = new Int32Array(FIRST_SIZE);
  startsClause = new Uint8Array(FIRST_SIZE);
  count = 0;
  private readonly scanner?: ByteScanner;
  private readonly separator?: RegExp;
  private readonly isUnicode: boolean;
  private readonly segments: boolean;

  /** `rewrite` corrects or stems each word. Without `findsClauses`, `startsClause` may be stale. */
  constructor(
    { tokenizer, pattern, segments = false }: TokenizerSettings,
    private readonly rewrite?: (word: string) => string,
    findsClauses = true,
  ) {
    this.segments = segments;
    this.isUnicode = tokenizer === 'unicode';
    if (pattern !== undefined) this.separator = new RegExp(pattern, 'gu');
    else if (!rewrite) this.scanner = new ByteScanner(this.isUnicode, findsClauses);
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

  /** `bytes` are the text's UTF-8; the text itself saves decoding them, where it is at hand. */
  tokenize(bytes: Uint8Array, text?: string): void {
    this.reserve((bytes.length + 1) >> 1);
    this.count = this.scanner?.scan(bytes, this) ?? -1;
    if (this.count >= 0) return;
    const whole = text ?? textOf(bytes);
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
        isNewClause =
          CLAUSE_MARKS.includes(text[at]) || (this.segments && WIDE_MARKS.includes(text[at]));
      this.startsClause[this.count] = Number(isNewClause);
      this.hashes[this.count++] = hashWord(word);
      previousEnd = end;
    }
  }

  private reserve(size: number): void {
    if (size <= this.hashes.length) return;
    this.hashes = new Int32Array(2 * size);
    this.startsClause = new Uint8Array(2 * size);
  }
}
