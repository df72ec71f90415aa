import { shapeKernel, SHAPES } from '../../kernels/text/shapes.js';
import type { Tokenizer } from '../../text/tokenizer.js';
import { WordList } from '../../text/word-list.js';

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

const FIRST_BYTES = 1 << 16;
const ENDINGS = '.!?';

/** Scored with opposite signs, so that one pass counts both. */
const PERSONS = [
  ..."i i'm i've i'd i'll me my myself we our".split(' ').map((word) => [word, 1] as const),
  ..."you your you're you'll yourself".split(' ').map((word) => [word, -1] as const),
];
/** Longer texts always repeat more words, so only the first are compared. */
const DISTINCT_WINDOW = 100;

/** Measures how a text is written, whatever it says. */
export class ShapeMeter {
  private kernel = shapeKernel(FIRST_BYTES);
  private readonly persons = new WordList(PERSONS);
  private readonly seen = new Int32Array(1024);

  body(bytes: Uint8Array, tokens: Tokenizer): number[] {
    const counts = this.count(bytes);
    const words = Math.max(1, tokens.count);
    const isClosed = ENDINGS.includes(
      String.fromCharCode(bytes.findLast((byte) => byte > 32) ?? 0),
    );
    const sentences = Math.max(
      1,
      counts[SHAPES.endings] - counts[SHAPES.decimalPoints] + Number(!isClosed),
    );
    const { 0: firstPersons, 1: secondPersons } = this.persons.sumScores(tokens);
    return [
      Math.log1p(tokens.count),
      Math.log(sentences),
      Math.log1p(words / sentences),
      counts[SHAPES.letters] / words,
      counts[SHAPES.longWords] / words,
      // Flesch (1948), with each run of vowels as a syllable.
      Math.max(
        -100,
        206.835 - (1.015 * words) / sentences - 84.6 * (counts[SHAPES.syllables] / words),
      ),
      this.distinctShare(tokens),
      counts[SHAPES.capitals] / Math.max(1, counts[SHAPES.letters]),
      counts[SHAPES.capitalWords] / words,
      counts[SHAPES.lowerCaseStarts] / sentences,
      counts[SHAPES.digits] / words,
      counts[SHAPES.exclamations] / words,
      counts[SHAPES.questions] / words,
      counts[SHAPES.commas] / words,
      counts[SHAPES.quotes] / words,
      counts[SHAPES.brackets] / words,
      counts[SHAPES.colons] / words,
      counts[SHAPES.repeatedEndings] / words,
      Math.log1p(counts[SHAPES.paragraphs]),
      Number(isClosed),
      firstPersons / words,
      secondPersons / words,
    ];
  }

  title(bytes: Uint8Array): number[] {
    if (bytes.length === 0) return TITLE_SHAPE.map(() => NaN);
    const counts = this.count(bytes);
    return [
      Math.log1p(bytes.length),
      counts[SHAPES.capitals] / Math.max(1, counts[SHAPES.letters]),
      counts[SHAPES.exclamations],
      counts[SHAPES.questions],
    ];
  }

  private count(bytes: Uint8Array): Int32Array {
    if (bytes.length > this.kernel.text.length) this.kernel = shapeKernel(2 * bytes.length);
    this.kernel.text.set(bytes);
    this.kernel.countShapes(bytes.length);
    return this.kernel.counts;
  }

  private distinctShare({ hashes, count }: Tokenizer): number {
    const seen = this.seen.fill(0);
    const window = Math.min(count, DISTINCT_WINDOW);
    let distinct = 0;
    for (let token = 0; token < window; token++) {
      const slot = hashes[token] & (seen.length - 1);
      distinct += +(seen[slot] !== hashes[token]);
      seen[slot] = hashes[token];
    }
    return distinct / Math.max(1, window);
  }
}
