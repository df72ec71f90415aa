import type { BucketKeywords, Keyword } from '../../model/keyword.js';
import { subKey } from '../../features/facts.js';
import type { Facts } from '../../features/facts.js';
import { sum } from '../../math/sum.js';
import { TermCounter } from '../../text/term-counter.js';
import type { TermCount } from '../../text/term-counter.js';

interface Labelled {
  text: string;
  bucket: number;
  /** The bucket counts of the reviews of its category, length and rating. */
  peers: number[];
  /** Its product and rating. */
  group: number;
  /** One of 32 bits, by its product. */
  mark: number;
}

const FEWEST_REVIEWS = 5;
const FEWEST_PRODUCTS = 4;
/** In reviews: how far a product's own shares are drawn towards those of its category. */
const CAUTION = 1;
/** This many reviews wait to be counted, so that even the first is judged among many peers. */
const WAITING_REVIEWS = 50_000;
/** Expected counts are kept as whole numbers of these parts. */
const PARTS = 128;
const ALL_BITS = -1;

const bitsIn = (marks: number): number => (marks >>> 0).toString(2).replaceAll('0', '').length;
const sharesOf = (counts: number[]): number[] => counts.map((count) => count / sum(counts));

/**
 * Finds terms whose reviews are in a bucket more often than their length, rating and product alone
 * would have it. Otherwise "the" marks short reviews, and "decaf" a coffee whose voters are harsh.
 */
export class KeywordFinder {
  private readonly counter: TermCounter;
  private readonly reviews: number[];
  private readonly strata = new Map<string, number[]>();
  private marks = 0;
  private waiting: Labelled[] = [];

  constructor(private readonly buckets: number) {
    this.counter = new TermCounter({
      groups: buckets,
      sums: buckets + 1,
      hasBits: true,
      isOncePerText: true,
    });
    this.reviews = new Array<number>(buckets).fill(0);
  }

  add(
    title: string | null | undefined,
    body: string,
    bucket: number,
    facts: Facts,
    row: number,
  ): void {
    const text = title ? `${title}\n${body}` : body;
    const side = Math.sign(Math.round(facts.stars[row]) - 3);
    const stratum = `${Math.floor(Math.log2(1 + text.length))} ${facts.category[row]} ${side}`;
    const group = subKey(facts.product[row], side || 0);
    const mark = Number.isNaN(group) ? ALL_BITS : 1 << (facts.product[row] % 32);
    this.marks |= mark;
    const peers = this.strata.get(stratum) ?? this.reviews.map(() => 0);
    this.strata.set(stratum, peers);
    peers[bucket]++;
    this.reviews[bucket]++;
    if (this.waiting.push({ text, bucket, peers, group, mark }) === WAITING_REVIEWS)
      this.countWaiting();
  }

  find(top: number): BucketKeywords[] {
    this.countWaiting();
    const needed = Math.min(FEWEST_PRODUCTS, bitsIn(this.marks));
    const terms = [...this.counter.terms({ word: FEWEST_REVIEWS, phrase: FEWEST_REVIEWS })].filter(
      ({ counts }) => bitsIn(counts[2 * this.buckets]) >= needed,
    );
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
    const groups = new Map<number, Record<'observed' | 'expected', number[]>>();
    const start = (): number[] => this.reviews.map(() => CAUTION);
    for (const { bucket, peers, group } of this.waiting) {
      const own = groups.get(group) ?? { observed: start(), expected: start() };
      groups.set(group, own);
      own.observed[bucket]++;
      sharesOf(peers).forEach((share, at) => (own.expected[at] += share));
    }
    for (const { text, bucket, peers, group, mark } of this.waiting) {
      const own = groups.get(group);
      const shares = sharesOf(
        peers.map((count, at) => (own ? (count * own.observed[at]) / own.expected[at] : count)),
      );
      this.counter.add(text, bucket, [...shares.map((share) => Math.round(PARTS * share)), mark]);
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
