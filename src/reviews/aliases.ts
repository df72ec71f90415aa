import type { Field } from './review.js';

/** What a column can be mapped to. Downvotes are not kept, but give the total. */
export type InputField = Field | 'unhelpfulVotes';

/** The names that each field goes by, best first. Case, spaces and punctuation don't count. */
const ALIASES: Record<InputField, string> = {
  text: `review_text review_body text body review review_content content comment comments
    feedback review_comment message`,
  title: 'review_headline review_title review_summary summary headline title subject',
  stars: `star_rating overall stars rating review_score review_rating review_stars score
    overall_rating star ratings rate`,
  totalVotes: `total_votes helpfulness_denominator votes_total helpful_total out_of total_vote
    vote_count total_feedback_count num_votes`,
  helpfulVotes: `helpful_votes helpfulness_numerator helpful review_helpfulness helpfulness
    helpful_vote n_helpful num_helpful helpful_count helpful_yes votes_helpful found_helpful
    positive_feedback_count useful useful_count useful_votes upvotes votes_up thumbs_up
    thumbs_up_count likes vote votes`,
  unhelpfulVotes: `unhelpful_votes unhelpful not_helpful not_helpful_votes helpful_no
    negative_feedback_count downvotes votes_down thumbs_down dislikes`,
  date: `unix_review_time review_date timestamp review_time date time created_at created
    submission_time posted_at date_posted published_at at`,
  id: 'review_id review_hash id',
  productId: 'product_id asin item_id business_id sku listing_id app_id book_id product item',
  parentId: 'product_parent parent_asin parent_id parent',
  productTitle: 'product_title product_name item_name book_title business_name',
  category: 'product_category category main_category department',
  reviewerId: 'reviewer_id customer_id user_id author_id reviewer customer user',
  reviewerName: 'reviewer_name profile_name user_name customer_name author_name author',
  vine: 'vine is_vine vine_review',
  verified: 'verified_purchase verified is_verified verified_buyer',
};

export const VOTE_FIELDS = ['helpfulVotes', 'totalVotes', 'unhelpfulVotes'] as const;

export const INPUT_FIELDS = Object.keys(ALIASES) as InputField[];

export function plainName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

const MEANINGS = new Map(
  INPUT_FIELDS.flatMap((field) =>
    ALIASES[field].split(/\s+/).map((alias, rank) => [plainName(alias), { field, rank }] as const),
  ),
);

/** The field that a column's name suggests, and how well: rank 0 is best. */
export function meaningOf(name: string): { field: InputField; rank: number } | undefined {
  const whole = MEANINGS.get(plainName(name));
  if (whole) return whole;
  // "review/userId" and "votes.useful" are named by their last part.
  const parts = name.split(/[./]/);
  const last = MEANINGS.get(plainName(parts[parts.length - 1]));
  if (!last) return undefined;
  const owner = plainName(parts.at(-2) ?? '');
  const describesReview =
    /^(reviews?|votes?|helpful|helpfulness|data|attributes|source|fields|node)$/.test(owner);
  const isVague = last.field === 'id' || last.field === 'title' || last.field === 'text';
  return isVague && !describesReview ? undefined : { field: last.field, rank: last.rank + 100 };
}
