import { sum } from '../sum.js';
import { TermCounter } from '../text/term-counter.js';
import type { TermCount } from '../text/term-counter.js';

/** A word or phrase that marks a bucket. */
export interface Keyword {
  term: string;
  /** Its support: how many reviews have it, and how many of those are in this bucket. */
  reviews: number;
  inBucket: number;
  /** How many would be, going by those reviews' lengths and categories alone. */
  expected: number;
  /** The z-score of `inBucket` against `expected`. */
  strength: number;
}

export interface BucketKeywords {
  /** The reviews of this bucket that were counted. */
  reviews: number;
  keywords: Keyword[];
}

interface Labelled {
  text: string;
  bucket: number;
  /** The bucket counts of the reviews of its category and length. */
  peers: number[];
}

const FEWEST_REVIEWS = 5;
/** This many reviews wait to be counted, so that even the first is judged among many peers. */
const WAITING_REVIEWS = 50_000;
/** Expected counts are kept as whole numbers of these parts. */
const PARTS = 128;

/**
 * Finds terms whose reviews are in a bucket more often than their length and category alone would
 * have it. Without that allowance, "the" marks short reviews and "book" marks harsh voters.
 */
export class KeywordFinder {
  private readonly counter: TermCounter;
  private readonly reviews: number[];
  private readonly strata = new Map<string, number[]>();
  private waiting: Labelled[] = [];

  constructor(private readonly buckets: number) {
    this.counter = new TermCounter(buckets, true, buckets);
    this.reviews = new Array<number>(buckets).fill(0);
  }

  add(title: string | null | undefined, body: string, category: unknown, bucket: number): void {
    const text = title ? `${title}\n${body}` : body;
    const stratum = `${Math.floor(Math.log2(1 + text.length))} ${String(category)}`;
    const peers = this.strata.get(stratum) ?? this.reviews.map(() => 0);
    this.strata.set(stratum, peers);
    peers[bucket]++;
    this.reviews[bucket]++;
    if (this.waiting.push({ text, bucket, peers }) === WAITING_REVIEWS) this.countWaiting();
  }

  find(top: number): BucketKeywords[] {
    this.countWaiting();
    const terms = [...this.counter.terms(FEWEST_REVIEWS)];
    return this.reviews.map((reviews, bucket) => ({
      reviews,
      keywords: terms
        .map((term) => this.keywordOf(term, bucket))
        .filter(({ strength }) => strength > 0)
        .sort((a, b) => b.strength - a.strength || (a.term < b.term ? -1 : 1))
        .slice(0, top),
    }));
  }

  private countWaiting(): void {
    for (const { text, bucket, peers } of this.waiting) {
      const total = sum(peers);
      this.counter.add(
        text,
        bucket,
        peers.map((count) => Math.round((PARTS * count) / total)),
      );
    }
    this.waiting = [];
  }

  private keywordOf({ term, counts }: TermCount, bucket: number): Keyword {
    const reviews = sum(counts.slice(0, this.buckets));
    const expected = counts[this.buckets + bucket] / PARTS;
    // The added 1 keeps a handful of reviews from looking certain.
    const spread = Math.sqrt(expected * (1 - expected / reviews) + 1);
    return {
      term,
      reviews,
      inBucket: counts[bucket],
      expected,
      strength: Math.round((1000 * (counts[bucket] - expected)) / spread) / 1000,
    };
  }
}
