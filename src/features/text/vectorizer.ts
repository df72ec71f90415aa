import { slotOf } from '../../kernels/text/slots.js';
import { characterTerms, eachRun } from '../../text/characters.js';
import { cleanMarkup } from '../../text/markup.js';
import { loadRewrite } from '../../text/rewrite.js';
import type { Rewrite } from '../../text/rewrite.js';
import { blankRepeats, RepeatDetector } from '../../text/sentences.js';
import { SentimentScorer } from '../../text/sentiment.js';
import type { Polarities } from '../../text/sentiment.js';
import { TermHasher } from '../../text/terms.js';
import type { Term } from '../../text/terms.js';
import { Tokenizer } from '../../text/tokenizer.js';
import { textOf } from '../../text/utf8.js';
import { PROBES, takeProbes } from './known-words.js';
import { emptyDense } from '../../math/matrix.js';
import type { DenseMatrix, SparseMatrix } from '../../math/matrix.js';
import { RowCounter } from './row-counter.js';
import type { FeatureSettings } from '../settings.js';
import { BODY_SHAPE, ShapeMeter, TITLE_SHAPE } from './shape.js';

/** The word lists that a model was trained with. It keeps them, so that upgrades can't move it. */
export interface Lexicon {
  stopWords: string[];
  /** The training rows' words, commonest first, for spelling correction. */
  dictionary: string[];
  polarities: Polarities;
}

export interface TextRules {
  settings: Pick<FeatureSettings, 'clean' | 'dropRepeats' | 'terms' | 'shape' | 'sentiment'>;
  lexicon: Lexicon;
}

export interface ReviewText {
  /** UTF-8 bytes save encoding it. */
  text: string | Uint8Array;
  title?: string | null;
}

/** What is read off each review's text alone: term counts by hash slot, and traits. */
export interface TextVectors {
  counts: SparseMatrix;
  traits: DenseMatrix;
  /** For each row: the hashes of up to PROBES of its words, to tell how many a model knows. */
  probes: Int32Array;
}

export interface PlacedTerm extends Term {
  slot: number;
  field: 'title' | 'text';
}

export const SENTIMENT = ['positive words', 'negative words', 'polarity'];

export function textTraitNames({ shape, sentiment, terms }: TextRules['settings']): string[] {
  return [
    ...(shape ? BODY_SHAPE : []),
    ...(sentiment ? SENTIMENT : []),
    ...(shape && terms.title ? TITLE_SHAPE : []),
  ];
}

/** Whether two models count the same terms in any text, so that one pass can serve both. */
export function countSameTerms(first: TextRules, second: TextRules): boolean {
  const rulesOf = ({ settings, lexicon }: TextRules): string => {
    const { title, tokenizer, pattern, ngrams, characters, negation, stem, size } = settings.terms;
    return JSON.stringify([
      [settings.clean, settings.dropRepeats, lexicon.stopWords, lexicon.dictionary],
      [title, tokenizer, pattern, ngrams, characters, negation, stem, size],
    ]);
  };
  return rulesOf(first) === rulesOf(second);
}

/** The one path from text to numbers, for training and scoring alike. */
export class Vectorizer {
  private readonly settings: TextRules['settings'];
  private readonly tokenizer: Tokenizer;
  private readonly hasher: TermHasher;
  private readonly meter = new ShapeMeter();
  private readonly repeats = new RepeatDetector();
  private readonly sentiment?: SentimentScorer;
  private readonly traitCount: number;
  private readonly counter: RowCounter;
  private readonly longestRun: number;
  /** Where characters are terms, they and not the words tell whether a text is familiar. */
  private letters = { hashes: [] as number[], count: 0 };

  /** For rules with stems or spelling, `create` loads the `rewrite`. */
  constructor({ settings, lexicon }: TextRules, rewrite?: Rewrite) {
    const stopWords = lexicon.stopWords.map((word) => rewrite?.(word) ?? word);
    this.settings = settings;
    this.longestRun = Number(settings.terms.characters) || 0;
    this.tokenizer = new Tokenizer(settings.terms, rewrite);
    this.hasher = new TermHasher({ ...settings.terms, stopWords });
    if (settings.sentiment) this.sentiment = new SentimentScorer(lexicon.polarities, rewrite);
    this.traitCount = textTraitNames(settings).length;
    this.counter = new RowCounter(settings.terms.size);
  }

  static async create(rules: TextRules): Promise<Vectorizer> {
    return new Vectorizer(
      rules,
      await loadRewrite(rules.settings.terms.stem, rules.lexicon.dictionary),
    );
  }

  /** The counts' entries are packed in row order, and are overwritten by the next call. */
  vectorize(rows: number, reviewAt: (row: number) => ReviewText): TextVectors {
    const [starts, ends] = [new Uint32Array(rows), new Uint32Array(rows)];
    const traits = emptyDense(rows, this.traitCount, false);
    const probes = new Int32Array(rows * PROBES);
    const { counter } = this;
    counter.clear();
    for (let row = 0; row < rows; row++) {
      starts[row] = counter.used;
      traits.values.set(this.read(reviewAt(row), probes, row), row * this.traitCount);
      counter.endRow();
      ends[row] = counter.used;
    }
    return { counts: { ...counter.entries, starts, ends }, traits, probes };
  }

  /** A text as the model reads it. The positions of terms refer to this. */
  clean(text: string): string {
    return this.settings.clean ? cleanMarkup(text) : text;
  }

  /** The words and phrases behind a review's slots. */
  terms({ text, title }: { text: string; title?: string | null }): PlacedTerm[] {
    const placed = (field: PlacedTerm['field'], raw: string): PlacedTerm[] => {
      const read = textOf(this.tokenize(raw, field === 'title'));
      return [
        ...this.hasher.terms(this.tokenizer, read, field === 'title'),
        ...characterTerms(read, this.longestRun),
      ].map((term) => ({ ...term, field, slot: slotOf(term.hash, this.settings.terms.size) }));
    };
    return [
      ...(this.settings.terms.title ? placed('title', title ?? '') : []),
      ...placed('text', text),
    ];
  }

  /** Tallies a review's terms, and returns its traits. */
  private read({ text, title }: ReviewText, probes: Int32Array, row: number): number[] {
    const { shape, terms } = this.settings;
    const body = this.tallyTerms(text, false);
    takeProbes(this.longestRun > 0 ? this.letters : this.tokenizer, probes, row);
    const traits = shape ? this.meter.body(body, this.tokenizer) : [];
    if (this.sentiment) {
      const { positive, negative } = this.sentiment.score(this.tokenizer);
      const words = Math.max(1, this.tokenizer.count);
      traits.push(
        positive / words,
        negative / words,
        (positive - negative) / (positive + negative + 1),
      );
    }
    if (terms.title) {
      const bytes = this.tallyTerms(title ?? '', true);
      if (shape) traits.push(...this.meter.title(bytes));
    }
    return traits;
  }

  /** Leaves a text's tokens in the tokenizer, and returns the text as it was read. */
  private tokenize(given: string | Uint8Array, isTitle: boolean): Uint8Array {
    const { tokenizer, settings } = this;
    const bytes = tokenizer.tokenize(given, settings.clean);
    const hasRepeats = settings.dropRepeats && !isTitle && this.repeats.hasRepeats(tokenizer);
    return hasRepeats ? tokenizer.tokenize(blankRepeats(textOf(bytes))) : bytes;
  }

  private tallyTerms(given: string | Uint8Array, isTitle: boolean): Uint8Array {
    const bytes = this.tokenize(given, isTitle);
    this.counter.add(this.hasher.hash(this.tokenizer, isTitle));
    if (this.longestRun > 0) this.addRuns(textOf(bytes));
    return bytes;
  }

  private addRuns(text: string): void {
    const [runs, hashes]: number[][] = [[], []];
    eachRun(text, this.longestRun, (hash, start, _, length) => {
      runs.push(hash);
      if (length === 1 && text[start] > '@') hashes.push(hash);
    });
    this.counter.add(runs);
    this.letters = { hashes, count: hashes.length };
  }
}
