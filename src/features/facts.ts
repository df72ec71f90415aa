import { DAY_MS } from '../common/days.js';
import { hashWord } from '../math/murmur.js';
import type { ReviewInput } from './groups.js';
import { pick } from '../math/matrix.js';

const FACTS = ['stars', 'day', 'product', 'reviewer', 'category'] as const;
const KEY_RANGE = 2 ** 52;

/** What is known of each review beside its text. Ids are hashed; NaN is unknown. */
export type Facts = Record<(typeof FACTS)[number], Float64Array>;

function eachFact(column: (name: keyof Facts) => Float64Array): Facts {
  return Object.fromEntries(FACTS.map((name) => [name, column(name)])) as Facts;
}

export function emptyFacts(rows: number): Facts {
  return eachFact(() => new Float64Array(rows));
}

export function pickFacts(facts: Facts, rows: Uint32Array): Facts {
  return eachFact((name) => pick(facts[name], rows));
}

export function setFacts(facts: Facts, row: number, review: Omit<ReviewInput, 'text'>): void {
  facts.stars[row] = review.stars ?? NaN;
  facts.day[row] = review.date ? Math.floor(Date.parse(review.date) / DAY_MS) : NaN;
  facts.product[row] = keyOf(review.productId);
  facts.reviewer[row] = keyOf(review.reviewerId);
  facts.category[row] = keyOf(review.category?.toLowerCase());
}

/** A 52-bit hash: exact in a double, and unlikely to collide among millions. */
function keyOf(id: string | null | undefined): number {
  return id ? (hashWord(id) >>> 12) * 2 ** 32 + (hashWord(id, 1) >>> 0) : NaN;
}

/** The key of a part of a group, such as one product's reviews in one year. NaN stays NaN. */
export function subKey(key: number, part: number): number {
  return (key + (part + 1024) * 1_000_000_007) % KEY_RANGE;
}
