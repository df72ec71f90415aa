import { distinctiveTerms } from '../text/distinctive.js';
import { TermCounter } from '../text/term-counter.js';

/** A word or phrase that marks a bucket. */
export interface Keyword {
  term: string;
  /** Its support: how many reviews have it, and how many of those are in this bucket. */
  reviews: number;
  inBucket: number;
  /** The z-score of its log odds in this bucket against the others. */
  strength: number;
}

export interface BucketKeywords {
  /** The reviews of this bucket that were counted. */
  reviews: number;
  keywords: Keyword[];
}

const FEWEST_REVIEWS = 5;

export class KeywordFinder {
  private readonly counter: TermCounter;
  private readonly reviews: number[];

  constructor(buckets: number) {
    this.counter = new TermCounter(buckets, true);
    this.reviews = new Array<number>(buckets).fill(0);
  }

  add(title: string | null | undefined, text: string, bucket: number): void {
    this.counter.add(title ? `${title}\n${text}` : text, bucket);
    this.reviews[bucket]++;
  }

  find(top: number): BucketKeywords[] {
    return distinctiveTerms([...this.counter.terms(FEWEST_REVIEWS)], this.reviews.length, top).map(
      (terms, bucket) => ({
        reviews: this.reviews[bucket],
        keywords: terms.map(({ term, counts, strength }) => ({
          term,
          reviews: counts.reduce((a, b) => a + b, 0),
          inBucket: counts[bucket],
          strength: Number(strength.toFixed(3)),
        })),
      }),
    );
  }
}
