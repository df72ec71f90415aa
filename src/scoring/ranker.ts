import type { Score } from '../model/model.js';
import type { Review } from '../reviews/review.js';
import { cleanMarkup } from '../text/markup.js';
import { hashWord } from '../text/murmur.js';

export interface RankedReview {
  id: string;
  /** The expected share of helpful votes: the model's score, updated by any votes so far. */
  expectedShare: number;
  score: number;
  stars: number | null;
  helpfulVotes: number | null;
  totalVotes: number | null;
  title: string | null;
  /** The start of its text. */
  excerpt: string;
}

export interface RankedProduct {
  /** Null for the reviews that name no product. */
  productId: string | null;
  productTitle: string | null;
  reviews: number;
  /** Most helpful first. */
  ranked: RankedReview[];
  /** The most helpful review of 4 stars or more, and of fewer. */
  favourable: RankedReview | null;
  critical: RankedReview | null;
}

export interface Rankable extends Pick<RankedProduct, 'productId' | 'productTitle'> {
  review: RankedReview;
  /** Copies of one review share it. */
  repeatKey?: string;
}

/** The model's score counts as this many votes. */
const PRIOR_VOTES = 5;
/** No text alone is surer than this, which keeps 1 of 1 below 95 of 100 under any model. */
const SUREST_PRIOR = 0.88;
const FAVOURABLE_STARS = 4;
const EXCERPT_CHARS = 240;

/** The mean of a beta posterior. Upvotes with no total can't update it. */
export function toRankable(review: Review, { id, score }: Score): Rankable {
  const {
    stars = null,
    helpfulVotes = null,
    totalVotes = null,
    title = null,
    productId = null,
    productTitle = null,
  } = review;
  const [helpful, total] =
    helpfulVotes === null || totalVotes === null ? [0, 0] : [helpfulVotes, totalVotes];
  const expectedShare =
    (PRIOR_VOTES * Math.min(score, SUREST_PRIOR) + helpful) / (PRIOR_VOTES + total);
  const text = cleanMarkup(review.text);
  const excerpt =
    text.length > EXCERPT_CHARS ? `${text.slice(0, EXCERPT_CHARS).toWellFormed()}…` : text;
  return {
    productId,
    productTitle,
    repeatKey: review.reviewerId && text ? `${review.reviewerId} ${hashWord(text)}` : undefined,
    review: {
      id,
      expectedShare,
      score,
      stars,
      helpfulVotes,
      totalVotes,
      title: title && cleanMarkup(title),
      excerpt,
    },
  };
}

/** Earlier reviews win ties, as sorting is stable. */
function bestFirst(a: RankedReview, b: RankedReview): number {
  return b.expectedShare - a.expectedShare || b.score - a.score;
}

/** Keeps each product's `top` reviews as they stream by, and one copy of each. */
export class Ranker {
  private readonly products = new Map<string | null, RankedProduct>();
  private readonly repeatKeys = new WeakMap<RankedReview, string>();

  constructor(private readonly top = Infinity) {}

  add({ productId, productTitle, review, repeatKey }: Rankable): void {
    if (repeatKey) this.repeatKeys.set(review, repeatKey);
    const product = this.products.get(productId) ?? {
      productId,
      productTitle,
      reviews: 0,
      ranked: [],
      favourable: null,
      critical: null,
    };
    this.products.set(productId, product);
    product.productTitle ??= productTitle;
    product.reviews++;
    if (product.ranked.push(review) >= 2 * this.top) this.trim(product);
    if (review.stars === null) return;
    const side = review.stars >= FAVOURABLE_STARS ? 'favourable' : 'critical';
    if (!product[side] || bestFirst(review, product[side]) < 0) product[side] = review;
  }

  /** The most reviewed product first. */
  finish(): RankedProduct[] {
    const products = [...this.products.values()];
    for (const product of products) this.trim(product);
    return products.sort(
      (a, b) => b.reviews - a.reviews || ((a.productId ?? '') < (b.productId ?? '') ? -1 : 1),
    );
  }

  private trim(product: RankedProduct): void {
    const seen = new Set<unknown>();
    const isFirstCopy = (review: RankedReview): boolean =>
      seen.size < seen.add(this.repeatKeys.get(review) ?? review).size;
    product.ranked = product.ranked.sort(bestFirst).filter(isFirstCopy).slice(0, this.top);
  }
}
