/** A word or phrase that marks a bucket. */
export interface Keyword {
  term: string;
  /** Its support: how many reviews have it, and how many of those are in this bucket. */
  reviews: number;
  inBucket: number;
  /** How many would be, going by those reviews' lengths, ratings and products alone. */
  expected: number;
  /** The z-score of `inBucket` against `expected`. */
  strength: number;
}

export interface BucketKeywords {
  /** The reviews of this bucket that were counted. */
  reviews: number;
  keywords: Keyword[];
}
