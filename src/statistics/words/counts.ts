import { unpackRows } from '../../engine/row-chunk.js';
import type { RowChunk } from '../../engine/row-chunk.js';
import { loadPolarities } from '../../text/lexicons/polarity-lexicon.js';
import { SentimentScorer } from '../../text/sentiment.js';
import { TermCounter } from '../../text/term-counter.js';
import type { CountedTerms } from '../../text/term-counter.js';
import { textOf } from '../../text/utf8.js';
import { ContextFinder } from './around.js';
import type { Sighting } from './around.js';
import { Corrector, countCapitals } from './spelling.js';
import type { Correction } from './spelling.js';

/** A term's counts are by rating group, then for no rating, and then by any buckets. */
export const GROUPS = 4;

export interface WordsRow {
  id?: string | null;
  productId?: string | null;
  stars: number | null;
  /** Its group. */
  rating: number;
  bucket?: number | null;
  isRepeat?: boolean;
}

export interface ReviewSentiment {
  /** The review's own id, or else its number in the input, from 1. */
  id: string;
  productId: string | null;
  stars: number | null;
  /** From -1, with only negative words, to 1. */
  polarity: number;
  /** The sums of its words' scores of each sign. */
  positive: number;
  negative: number;
}

export interface CountingRules {
  stopWords: string[];
  buckets: number;
  corrections: Correction[];
  around?: string;
  listsSentiments?: boolean;
  countsCapitals?: boolean;
}

export interface Mood {
  reviews: number;
  /** The sum of the reviews' polarities. */
  polarity: number;
  /** Reviews that lean each way. */
  positive: number;
  negative: number;
}

export interface WordCounts {
  terms: CountedTerms;
  /** By group, and then by bucket. */
  reviews: number[];
  /** By stars. */
  moods: Mood[];
  sightings: Sighting[];
  sentiments: ReviewSentiment[];
  capitals: Map<string, number>;
}

export const noMoods = (): Mood[] =>
  Array.from({ length: 5 }, () => ({ reviews: 0, polarity: 0, positive: 0, negative: 0 }));

/** Counts the words of some chunks at a time. Each thread of a job has one. */
export class ChunkCounter {
  private readonly counter: TermCounter;
  private readonly corrector?: Corrector;
  private readonly finder?: ContextFinder;

  private constructor(
    private readonly rules: CountingRules,
    private readonly scorer: SentimentScorer,
  ) {
    const { stopWords, buckets, corrections, around } = rules;
    this.counter = new TermCounter({ groups: GROUPS, sums: buckets, stopWords });
    if (corrections.length > 0) this.corrector = new Corrector(corrections);
    if (around !== undefined) this.finder = new ContextFinder(around);
  }

  static async create(rules: CountingRules): Promise<ChunkCounter> {
    return new ChunkCounter(rules, new SentimentScorer(await loadPolarities()));
  }

  count(chunks: RowChunk[]): WordCounts {
    const { counter, scorer, corrector, finder, rules } = this;
    const [reviews, moods] = [new Array<number>(GROUPS + rules.buckets).fill(0), noMoods()];
    const [sightings, sentiments]: [Sighting[], ReviewSentiment[]] = [[], []];
    const capitals = new Map<string, number>();
    const inBucket = Array.from({ length: rules.buckets }, (_, bucket) => [
      ...Array<number>(bucket).fill(0),
      1,
    ]);
    for (const review of chunks.flatMap(unpackRows<WordsRow>)) {
      const { stars, rating, bucket = null } = review;
      if (review.isRepeat) continue;
      const text = corrector?.correct(review.text) ?? review.text;
      if (rules.countsCapitals) countCapitals(textOf(text), capitals);
      reviews[rating]++;
      if (bucket !== null) reviews[GROUPS + bucket]++;
      counter.add(text, rating, bucket === null ? undefined : inBucket[bucket]);
      const sighting = finder?.find(counter.tokenizer, text, rating);
      if (sighting) sightings.push(sighting);
      const { positive, negative } = scorer.score(counter.tokenizer);
      const polarity = (positive - negative) / (positive + negative || 1);
      if (rules.listsSentiments) {
        const { id, productId = null, row } = review;
        sentiments.push({ id: id ?? String(row), productId, stars, polarity, positive, negative });
      }
      if (stars === null) continue;
      const mood = moods[Math.round(stars) - 1];
      mood.reviews++;
      mood.polarity += polarity;
      mood.positive += Number(positive > negative);
      mood.negative += Number(negative > positive);
    }
    return { terms: counter.drain(), reviews, moods, sightings, sentiments, capitals };
  }
}
