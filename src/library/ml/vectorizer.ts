import { eng } from 'stopword';
import * as z from 'zod';
import { HelpfulError, UsageError } from '../../common/errors.js';
import { Vectorizer } from '../../features/text/vectorizer.js';
import { emptySparse } from '../../math/matrix.js';
import type { SparseMatrix } from '../../math/matrix.js';
import { featureSettings } from '../../features/settings.js';
import type { FeatureSettings } from '../../features/settings.js';
import { fitVocabulary, TfIdfTransformer } from '../../features/text/tf-idf.js';
import type { Vocabulary } from '../../features/text/tf-idf.js';
import { pack } from '../../model/container.js';
import { Tokenizer } from '../../text/tokenizer.js';
import { notFitted, parseOptions, unpackSaved } from './inputs.js';

export interface TokenizeOptions {
  /** `unicode`, the default, knows all letters and keeps "don't" whole. `ascii` splits on \W, as Spark does. */
  tokenizer?: 'unicode' | 'ascii';
  /** `none` by default. */
  stopWords?: 'none' | 'english' | readonly string[];
}

export interface VectorizerOptions extends TokenizeOptions {
  /** Hash slots. 262,144 by default. */
  size?: number;
  /** The longest phrase, from 1 word, which is the default, to 3. */
  ngrams?: number;
  /** Take 1 + ln(count) for a count. Off by default. */
  sublinear?: boolean;
  /** Give each row a length of 1. On by default. */
  normalize?: boolean;
  /** Drop the slots that fewer texts than this use. 1 by default; with 0, each slot is its own column. */
  minReviews?: number;
}

const tokenizeOptions = z.strictObject({
  tokenizer: z.enum(['unicode', 'ascii']).default('unicode'),
  stopWords: z
    .union(
      [z.enum(['none', 'english']), z.array(z.string())],
      'must be "none", "english" or a list of words',
    )
    .default('none')
    .transform((given) =>
      given === 'none'
        ? []
        : given === 'english'
          ? [...eng]
          : given.map((word) => word.toLowerCase()),
    ),
});
const vectorizerOptions = tokenizeOptions.extend({
  size: z
    .int()
    .min(1)
    .max(2 ** 24)
    .default(2 ** 18),
  ngrams: z.int().min(1).max(3).default(1),
  sublinear: z.boolean().default(false),
  normalize: z.boolean().default(true),
  minReviews: z.int().min(0).default(1),
});

const NAME = 'HashingTfidfVectorizer';
const tokenizers = new Map<string, Tokenizer>();

/**
 * A text's words, in lower case.
 *
 * @example
 * tokenize("The lid doesn't close.", { stopWords: 'english' }); // ['lid', "doesn't", 'close']
 */
export function tokenize(text: string, options: TokenizeOptions = {}): string[] {
  const { tokenizer: kind, stopWords } = parseOptions('tokenize', tokenizeOptions, options);
  const tokenizer = tokenizers.get(kind) ?? new Tokenizer({ tokenizer: kind });
  tokenizers.set(kind, tokenizer);
  const words = tokenizer.words(checkedTexts([text])[0]).map(({ word }) => word);
  return words.filter((word) => !stopWords.includes(word));
}

/**
 * Turns texts into sparse rows of hashed TF-IDF, with the hash and the IDF of Spark ML.
 *
 * @example
 * const vectorizer = new HashingTfidfVectorizer({ ngrams: 2, stopWords: 'english' });
 * const rows = vectorizer.fitTransform(['The lid leaks.', 'It boils fast.']);
 * const more = HashingTfidfVectorizer.load(vectorizer.save()).transform(['My lid leaks too.']);
 */
export class HashingTfidfVectorizer {
  private readonly options: z.output<typeof vectorizerOptions>;
  private readonly settings: FeatureSettings;
  private readonly vectorizer: Vectorizer;
  private fitted?: { vocabulary: Vocabulary; tfIdf: TfIdfTransformer };

  constructor(options: VectorizerOptions = {}) {
    this.options = parseOptions(NAME, vectorizerOptions, options);
    const terms = { ...this.options, title: false, negation: false, maxTerms: this.options.size };
    this.settings = featureSettings.parse(
      { terms, clean: false, shape: false, sentiment: false },
      { jitless: true },
    );
    const lexicon = { stopWords: this.options.stopWords, dictionary: [], polarities: [] };
    this.vectorizer = new Vectorizer({ settings: this.settings, lexicon });
  }

  static load(bytes: Uint8Array | ArrayBuffer): HashingTfidfVectorizer {
    const { options, vocabulary } = unpackSaved<{
      options: VectorizerOptions;
      vocabulary: Vocabulary;
    }>(NAME, bytes, ({ vocabulary: { slots, idf } }) => slots.length === idf.length);
    return new HashingTfidfVectorizer(options).use(vocabulary);
  }

  /** Learns the columns and their IDF. Give it the training texts only. */
  fit(texts: Iterable<string>): this {
    return this.learn(this.count(texts));
  }

  transform(texts: Iterable<string>): SparseMatrix {
    return this.weigh(this.count(texts));
  }

  /** The same as `fit` and then `transform`, in half the time. */
  fitTransform(texts: Iterable<string>): SparseMatrix {
    const counts = this.count(texts);
    return this.learn(counts).weigh(counts);
  }

  save(): Uint8Array {
    if (!this.fitted) throw notFitted(NAME);
    return pack({ estimator: NAME, options: this.options, vocabulary: this.fitted.vocabulary });
  }

  private learn(counts: SparseMatrix): this {
    if (counts.starts.length === 0)
      throw new HelpfulError('There are no texts to fit.', 'Give at least one.');
    return this.use(fitVocabulary(counts, this.settings.terms));
  }

  private weigh(counts: SparseMatrix): SparseMatrix {
    if (!this.fitted) throw notFitted(NAME);
    return this.fitted.tfIdf.weigh(counts).terms;
  }

  private use(vocabulary: Vocabulary): this {
    this.fitted = { vocabulary, tfIdf: new TfIdfTransformer(vocabulary, this.settings.terms) };
    return this;
  }

  private count(given: Iterable<string>): SparseMatrix {
    const texts = checkedTexts(given);
    const { counts } = this.vectorizer.vectorize(texts.length, (row) => ({ text: texts[row] }));
    // The vectorizer's own entries are overwritten by its next call.
    const entries = counts.ends.at(-1) ?? 0;
    const { columns, values } = emptySparse(0, counts.width, entries, false);
    columns.set(counts.columns.subarray(0, entries));
    values.set(counts.values.subarray(0, entries));
    return { ...counts, columns, values };
  }
}

function checkedTexts(given: Iterable<string>): string[] {
  if (typeof given !== 'object' || !(Symbol.iterator in Object(given)))
    throw new UsageError('The texts are not a list.', 'Put a single text in an array.');
  const texts = [...given];
  const odd = texts.findIndex((text) => typeof text !== 'string');
  if (odd >= 0)
    throw new HelpfulError(
      `Text ${odd} is not a string.`,
      'Give an empty string for a missing text.',
    );
  return texts;
}
