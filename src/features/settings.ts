import * as z from 'zod';

function isPattern(source: string): boolean {
  try {
    return new RegExp(source, 'u').unicode;
  } catch {
    return false;
  }
}

const termSettings = z.strictObject({
  title: z.boolean().default(true),
  tokenizer: z.enum(['ascii', 'unicode']).default('unicode'),
  pattern: z.string().min(1).refine(isPattern, 'is not a valid regular expression').optional(),
  stopWords: z.union([z.string(), z.array(z.string())]).default('none'),
  ngrams: z.int().min(1).max(3).default(2),
  /** The longest run of characters that is a term too. `auto` is settled by the training text. */
  characters: z
    .union([z.literal('auto'), z.int().min(0).max(5)], 'must be auto, or from 0 to 5')
    .default(0),
  negation: z.boolean().default(true),
  stem: z.boolean().default(false),
  spelling: z.boolean().default(false),
  size: z
    .int()
    .min(1)
    .max(2 ** 24)
    .default(2 ** 20),
  sublinear: z.boolean().default(true),
  /** A term counts once, however often a review has it. */
  binary: z.boolean().default(false),
  normalize: z.boolean().default(true),
  minReviews: z.int().min(0).default(3),
  maxShare: z.number().gt(0).max(1).default(1),
  maxTerms: z.int().min(1).default(150_000),
});

export const INPUTS = ['text', 'stars', 'all'] as const;
export type Inputs = (typeof INPUTS)[number];

export const featureSettings = z.strictObject({
  /** Labels this set of features in a report. */
  name: z.string().optional(),
  inputs: z.enum(INPUTS).default('all'),
  clean: z.boolean().default(true),
  /** A sentence that a review repeats is read once. */
  dropRepeats: z.boolean().default(false),
  terms: termSettings.prefault({}),
  words: z.boolean().default(true),
  stack: z.boolean().default(true),
  /** How many latent topics of the commonest terms are traits. */
  topics: z.int().min(0).max(64).default(8),
  shape: z.boolean().default(true),
  /** Measures of a review's set of terms, which no repetition can move. */
  variety: z.boolean().default(false),
  sentiment: z.boolean().default(true),
  stars: z.boolean().default(true),
  date: z.boolean().default(true),
  history: z.boolean().default(true),
  /** The user's own columns that are features too. */
  columns: z.array(z.string().min(1)).max(100).default([]),
  /** The share of training rows in which each optional input is hidden. */
  blanking: z.number().min(0).max(0.5).default(0.1),
});

export type FeatureSettings = z.output<typeof featureSettings>;
export type TermSettings = FeatureSettings['terms'];
