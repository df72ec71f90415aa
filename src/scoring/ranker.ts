import { DAY_MS } from '../common/days.js';
import { UsageError } from '../common/errors.js';
import type { ModelInfo, Score } from '../model/model.js';
import type { Review } from '../common/review.js';
import { excerptOf } from '../text/excerpt.js';
import { cleanMarkup } from '../text/markup.js';
import { hashWord } from '../math/murmur.js';
import { updateByUpvotes, usualUpvotes } from './upvotes.js';

export interface RankedReview extends Pick<
  Score,
  'id' | 'score' | 'usefulness' | 'substance' | 'warning' | 'notice'
> {
  /** In the order by usefulness: the `usefulness`, updated by any votes or upvotes so far. */
  standing?: number;
  /** The expected share of helpful votes: the model's score, updated by any votes so far. */
  expectedShare: number;
  stars: number | null;
  helpfulVotes: number | null;
  totalVotes: number | null;
  title: string | null;
  /** The start of its text. */
  excerpt: string;
  /** All of it, with the option `texts`. */
  text?: string;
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
  /** Since 1970, or NaN. */
  day: number;
}

export interface Ordering {
  /** How many reviews to keep for each product. All by default. */
  top?: number;
  /** `usefulness` by default, where the model rates substance. */
  by?: RankOrder;
  /** Give each review's whole text, beside its excerpt. */
  texts?: boolean;
}

export const RANK_ORDERS = ['usefulness', 'votes'] as const;
export type RankOrder = (typeof RANK_ORDERS)[number];

/** The order that was asked for, or else the best that the model allows. */
export function orderFor({ ratesSubstance }: ModelInfo, asked?: RankOrder): RankOrder {
  if (ratesSubstance) return asked ?? 'usefulness';
  if (asked !== 'usefulness') return 'votes';
  throw new UsageError(
    'This model does not rate substance, so it gives no usefulness to rank by.',
    'Rank by votes, or use a model that was trained with the best recipe.',
  );
}

/** The model's score counts as this many votes. */
const PRIOR_VOTES = 5;
/** No text alone is surer than this, which keeps 1 of 1 below 95 of 100 under any model. */
const SUREST_PRIOR = 0.88;
const FAVOURABLE_STARS = 4;

/** The mean of a beta posterior. Upvotes with no total can't update it. */
function updateByVotes(prior: number, { helpfulVotes, totalVotes }: Review): number {
  const [helpful, total] =
    typeof helpfulVotes === 'number' && typeof totalVotes === 'number'
      ? [helpfulVotes, totalVotes]
      : [0, 0];
  return (PRIOR_VOTES * Math.min(prior, SUREST_PRIOR) + helpful) / (PRIOR_VOTES + total);
}

export function toRankable(
  review: Review,
  scored: Score,
  by: RankOrder,
  keepsText = false,
): Rankable {
  const { id, score, usefulness, substance, warning, notice } = scored;
  const { stars = null, helpfulVotes = null, totalVotes = null, title = null } = review;
  const text = cleanMarkup(review.text);
  return {
    productId: review.productId ?? null,
    productTitle: review.productTitle ?? null,
    repeatKey: review.reviewerId && text ? `${review.reviewerId} ${hashWord(text)}` : undefined,
    day: Date.parse(review.date ?? '') / DAY_MS,
    review: {
      id,
      ...(by === 'usefulness' && { standing: updateByVotes(usefulness ?? score, review) }),
      ...(usefulness !== undefined && { usefulness, substance }),
      expectedShare: updateByVotes(score, review),
      score,
      stars,
      helpfulVotes,
      totalVotes,
      title: title && cleanMarkup(title),
      excerpt: excerptOf(text),
      ...(keepsText && { text }),
      ...(warning && { warning }),
      ...(notice && { notice }),
    },
  };
}

/** Earlier reviews win ties, as sorting is stable. */
function bestFirst({ review: a }: Rankable, { review: b }: Rankable): number {
  return (b.standing ?? b.expectedShare) - (a.standing ?? a.expectedShare) || b.score - a.score;
}

function firstCopies(reviews: Rankable[]): Rankable[] {
  const seen = new Set<unknown>();
  return reviews.filter((each) => seen.size < seen.add(each.repeatKey ?? each).size);
}

/** Keeps one product's best reviews as they stream by, and one copy of each. */
class ProductRanker {
  private title: string | null = null;
  private count = 0;
  private best: Rankable[] = [];
  private readonly sides: Partial<Record<'favourable' | 'critical', Rankable>> = {};
  /** Upvotes are judged against those of the others, so these wait until all are known. */
  private readonly upvoted: Rankable[] = [];

  constructor(private readonly top: number) {}

  add(rankable: Rankable): void {
    const { standing, helpfulVotes, totalVotes } = rankable.review;
    this.title ??= rankable.productTitle;
    this.count++;
    if (standing !== undefined && helpfulVotes !== null && totalVotes === null)
      this.upvoted.push(rankable);
    else this.place(rankable);
  }

  finish(today: number): Omit<RankedProduct, 'productId'> {
    const upvoted = firstCopies(this.upvoted.sort((a, b) => upvotesOf(b) - upvotesOf(a)));
    const usual = usualUpvotes(
      upvoted.map(upvotesOf),
      upvoted.map(({ day }) => today - day),
    );
    upvoted.forEach((each, at) => {
      each.review.standing = updateByUpvotes(each.review.standing ?? 0, upvotesOf(each), usual[at]);
      this.place(each);
    });
    this.trim();
    return {
      productTitle: this.title,
      reviews: this.count,
      ranked: this.best.map(({ review }) => review),
      favourable: this.sides.favourable?.review ?? null,
      critical: this.sides.critical?.review ?? null,
    };
  }

  private place(rankable: Rankable): void {
    if (this.best.push(rankable) >= 2 * this.top) this.trim();
    const { stars } = rankable.review;
    if (stars === null) return;
    const side = stars >= FAVOURABLE_STARS ? 'favourable' : 'critical';
    if (!this.sides[side] || bestFirst(rankable, this.sides[side]) < 0) this.sides[side] = rankable;
  }

  private trim(): void {
    this.best = firstCopies(this.best.sort(bestFirst)).slice(0, this.top);
  }
}

function upvotesOf({ review }: Rankable): number {
  return review.helpfulVotes ?? 0;
}

/** Orders the reviews of every product, and keeps the `top` of each. */
export class Ranker {
  private readonly products = new Map<string | null, ProductRanker>();
  /** Ages count from the newest review, so that a file ranks the same on any day. */
  private today = -Infinity;

  constructor(private readonly top = Infinity) {}

  add(rankable: Rankable): void {
    const product = this.products.get(rankable.productId) ?? new ProductRanker(this.top);
    this.products.set(rankable.productId, product);
    product.add(rankable);
    if (rankable.day > this.today) this.today = rankable.day;
  }

  /** The most reviewed product first. */
  finish(): RankedProduct[] {
    return [...this.products]
      .map(([productId, product]) => ({ productId, ...product.finish(this.today) }))
      .sort(
        (a, b) => b.reviews - a.reviews || ((a.productId ?? '') < (b.productId ?? '') ? -1 : 1),
      );
  }
}

/** Ranks reviews that are at hand with their scores. */
export function rankScored(
  reviews: readonly Review[],
  scores: readonly Score[],
  { top, by, texts }: Ordering & { by: RankOrder },
): RankedProduct[] {
  const ranker = new Ranker(top);
  scores.forEach((score, at) => ranker.add(toRankable(reviews[at], score, by, texts)));
  return ranker.finish();
}
