import { memoized } from '../specialize.js';
import type { Tokenizer } from '../text/tokenizer.js';
import { wordTable } from '../text/word-table.js';

export const BODY_SHAPE = [
  'length',
  'sentences',
  'sentence length',
  'word length',
  'long words',
  'reading ease',
  'distinct words',
  'capitals',
  'words in capitals',
  'lower-case sentence starts',
  'digits',
  'exclamation marks',
  'question marks',
  'commas',
  'quotation marks',
  'brackets',
  'colons and dashes',
  'repeated punctuation',
  'paragraphs',
  'closing punctuation',
  'first person',
  'second person',
] as const;

export const TITLE_SHAPE = [
  'title length',
  'title capitals',
  'title exclamation marks',
  'title question marks',
] as const;

const [OTHER, SPACE, CONSONANT, VOWEL, UPPER_CONSONANT, UPPER_VOWEL, DIGIT] = [0, 1, 2, 3, 4, 5, 6];
const [STOP, EXCLAMATION, QUESTION, COMMA, QUOTE, BRACKET, COLON, NEWLINE] = [
  7, 8, 9, 10, 11, 12, 13, 14,
];
const KIND_PATTERNS = [
  /$^/,
  /[ \t\r]/,
  /[b-df-hj-np-tv-xz\xc3-\xdf]/,
  /[aeiouy]/,
  /[B-DF-HJ-NP-TV-XZ]/,
  /[AEIOUY]/,
  /\d/,
  /\./,
  /!/,
  /\?/,
  /,/,
  /"/,
  /[([]/,
  /[:;-]/,
  /\n/,
];
const KIND_OF_BYTE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Math.max(
    OTHER,
    KIND_PATTERNS.findIndex((pattern) => pattern.test(String.fromCharCode(byte))),
  ),
);

const LETTERS = [CONSONANT, VOWEL, UPPER_CONSONANT, UPPER_VOWEL];
const LOWER = [CONSONANT, VOWEL];
const UPPER = [UPPER_CONSONANT, UPPER_VOWEL];
const VOWELS = [VOWEL, UPPER_VOWEL];
const ENDINGS = [STOP, EXCLAMATION, QUESTION];
const ALL_KINDS = KIND_PATTERNS.map((_, kind) => kind);
const allBut = (kinds: number[]): number[] => ALL_KINDS.filter((kind) => !kinds.includes(kind));
const NOT_VOWELS = allBut(VOWELS);
const NOT_NEWLINE = allBut([NEWLINE]);
const WORDLIKE = [...LETTERS, DIGIT, QUOTE, OTHER];

const [FIRST_PERSON, SECOND_PERSON] = [1, 2];
const PERSONS = wordTable([
  ...['i', "i'm", "i've", "i'd", "i'll", 'me', 'my', 'myself', 'we', 'our'].map(
    (word) => [word, FIRST_PERSON] as const,
  ),
  ...['you', 'your', "you're", "you'll", 'yourself'].map((word) => [word, SECOND_PERSON] as const),
]);
const LONG_WORD = 7;
/** Longer texts always repeat more words, so only the first are compared. */
const DISTINCT_WINDOW = 100;

/** Measures how a text is written, whatever it says. */
export class ShapeMeter {
  /** How often each kind of character follows each other kind: one branch-free pass fills it. */
  private readonly pairs = new Uint32Array(256);
  private readonly kinds = new Uint32Array(32);
  private readonly seen = new Int32Array(1024);
  /** Long words, words in capitals, and lower-case sentence starts. */
  private readonly runs = new Uint32Array(3);
  private bytes = new Uint8Array(1 << 16);
  private readonly kernel = memoized(countKernel);

  body(bytes: Uint8Array, tokens: Tokenizer): number[] {
    this.count(bytes);
    const { 0: longWords, 1: capitalWords, 2: lowerStarts } = this.runs;
    const words = Math.max(1, tokens.count);
    const letters = this.total(LETTERS);
    const last = KIND_OF_BYTE[bytes.findLast((byte) => byte > 32) ?? 0];
    const sentences = Math.max(
      1,
      this.after(WORDLIKE, ENDINGS) -
        this.after(ENDINGS, [DIGIT]) +
        Number(!ENDINGS.includes(last)),
    );
    const persons = [0, 0, 0];
    for (let token = 0; token < tokens.count; token++) persons[PERSONS(tokens.hashes[token])]++;
    const perWord = (count: number): number => count / words;
    return [
      Math.log1p(tokens.count),
      Math.log(sentences),
      Math.log1p(words / sentences),
      perWord(letters),
      perWord(longWords),
      // Flesch (1948), with each run of vowels as a syllable.
      Math.max(
        -100,
        206.835 - (1.015 * words) / sentences - 84.6 * perWord(this.after(NOT_VOWELS, VOWELS)),
      ),
      this.distinctShare(tokens),
      this.total(UPPER) / Math.max(1, letters),
      perWord(capitalWords),
      lowerStarts / sentences,
      ...[DIGIT, EXCLAMATION, QUESTION, COMMA, QUOTE, BRACKET, COLON].map((kind) =>
        perWord(this.kinds[kind]),
      ),
      perWord(this.after(ENDINGS, ENDINGS)),
      Math.log1p(this.after(NOT_NEWLINE, [NEWLINE])),
      Number(ENDINGS.includes(last)),
      perWord(persons[FIRST_PERSON]),
      perWord(persons[SECOND_PERSON]),
    ];
  }

  title(bytes: Uint8Array): number[] {
    if (bytes.length === 0) return TITLE_SHAPE.map(() => NaN);
    const kinds = this.kinds.fill(0);
    for (const byte of bytes) kinds[KIND_OF_BYTE[byte]]++;
    return [
      Math.log1p(bytes.length),
      this.total(UPPER) / Math.max(1, this.total(LETTERS)),
      kinds[EXCLAMATION],
      kinds[QUESTION],
    ];
  }

  private count(bytes: Uint8Array): void {
    if (bytes.length > this.bytes.length) this.bytes = new Uint8Array(2 * bytes.length);
    this.bytes.set(bytes);
    this.kernel(this.bytes, this.pairs, this.kinds, this.runs, TABLES)(bytes.length);
  }

  private total(kinds: number[]): number {
    return kinds.reduce((sum, kind) => sum + this.kinds[kind], 0);
  }

  /** How often a character of the second kinds follows one of the first. */
  private after(first: number[], second: number[]): number {
    let count = 0;
    for (const a of first) for (const b of second) count += this.pairs[(a << 4) | b];
    return count;
  }

  private distinctShare({ hashes, count }: Tokenizer): number {
    const seen = this.seen.fill(0);
    const window = Math.min(count, DISTINCT_WINDOW);
    let distinct = 0;
    for (let token = 0; token < window; token++) {
      const slot = hashes[token] & (seen.length - 1);
      distinct += Number(seen[slot] !== hashes[token]);
      seen[slot] = hashes[token];
    }
    return distinct / Math.max(1, window);
  }
}

const IS_LETTER = Uint8Array.from({ length: 128 }, (_, kind) => Number(LETTERS.includes(kind)));
/** For three kinds in a row: 1 if they open a word in capitals, 2 if a lower-case sentence. */
const TRIPLES = Uint8Array.from({ length: 4096 }, (_, triple) => {
  const [a, b, c] = [triple >> 8, (triple >> 4) & 15, triple & 15];
  if (!LETTERS.includes(a) && UPPER.includes(b) && UPPER.includes(c)) return 1;
  return ENDINGS.includes(a) && b === SPACE && LOWER.includes(c) ? 2 : 0;
});

const TABLES = {
  kindOf: KIND_OF_BYTE,
  isLetter: IS_LETTER,
  triples: TRIPLES,
  opening: (STOP << 4) | SPACE,
  longWord: 2 ** LONG_WORD - 1,
};

function countKernel(
  bytes: Uint8Array,
  pairs: Uint32Array,
  kinds: Uint32Array,
  runs: Uint32Array,
  tables: typeof TABLES,
): (length: number) => void {
  const { kindOf, isLetter, triples, opening, longWord } = tables;
  return (length) => {
    // The kinds of the last characters, four bits each, and whether each was a letter.
    let recent = opening;
    let wereLetters = 0;
    let longWords = 0;
    let capitalWords = 0;
    let lowerStarts = 0;
    pairs.fill(0);
    for (let at = 0; at < length; at++) {
      const kind = kindOf[bytes[at]];
      recent = ((recent << 4) | kind) & 0xfff;
      pairs[recent & 0xff]++;
      wereLetters = ((wereLetters << 1) | isLetter[kind]) & 0xff;
      longWords += +(wereLetters === longWord);
      capitalWords += triples[recent] & 1;
      lowerStarts += triples[recent] >> 1;
    }
    runs[0] = longWords;
    runs[1] = capitalWords;
    runs[2] = lowerStarts;
    kinds.fill(0);
    for (let pair = 0; pair < 256; pair++) kinds[pair & 15] += pairs[pair];
  };
}
