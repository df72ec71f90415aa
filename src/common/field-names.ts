import type { Field } from './review.js';

/** What a column can be mapped to. Downvotes are not kept, but give the total. */
export type InputField = Field | 'unhelpfulVotes';

/** The names that each field goes by, best first. Case, spaces and punctuation don't count. */
const ALIASES: Record<InputField, string> = {
  text: `review_text review_body text body review review_content review_description content comment
    comments feedback review_comment message review_message comment_content review_detail full_review
    reviews_text`,
  title: `review_headline review_title review_summary review_header review_heading summary headline
    title subject heading`,
  stars: `star_rating overall review_rating review_score review_stars stars rating rating_score
    reviewer_score user_rating score overall_rating rating_overall star ratings rate rating_value
    bubble_rating`,
  totalVotes: `total_votes helpfulness_denominator votes_total helpful_total out_of total_vote
    vote_count total_feedback_count num_votes`,
  helpfulVotes: `helpful_votes helpfulness_numerator helpful review_helpfulness helpfulness
    helpful_vote n_helpful num_helpful helpful_count helpful_yes votes_helpful found_helpful
    positive_feedback_count total_pos_feedback_count total_positive_feedback_count num_helpful_votes
    helpful_vote_count useful useful_count useful_votes upvotes votes_up vote_sum thumbs_up
    thumbs_up_count review_likes number_of_likes likes_count like_count likes review_reaction n_votes
    vote votes`,
  unhelpfulVotes: `unhelpful_votes unhelpful not_helpful not_helpful_votes helpful_no unhelpful_count
    not_helpful_count negative_feedback_count total_neg_feedback_count total_negative_feedback_count
    downvotes votes_down thumbs_down dislikes dislike`,
  date: `unix_review_time review_date review_posted_date review_datetime_utc review_timestamp
    review_created_utc timestamp review_time date time created_at created date_created_gmt
    date_created timestamp_created submission_time posted_at date_posted published_at published_date
    published_at_date date_published comment_date_gmt comment_date reviewed_at date_added at updated`,
  id: 'review_id review_hash recommendation_id unique_id comment_id id review_key',
  productId: `product_id asin product_asin item_id business_id sku product_sku listing_id app_id book_id
    product_handle business_unit_id location_id place_id google_id hotel_id comment_post_id product item
    asins drug_name product_key`,
  parentId: 'product_parent parent_asin parent_id parent',
  productTitle: `product_title product_name item_name book_title business_name hotel_name place_name
    app_name business_unit_display_name`,
  category: 'product_category category main_category department',
  reviewerId: `reviewer_id customer_id user_id author_id consumer_id review_user_id author_steamid
    reviewer customer user`,
  reviewerName: `reviewer_name profile_name user_name customer_name author_name consumer_display_name
    consumer_name review_username author_title comment_author author`,
  vine: 'vine is_vine vine_review is_amazon_vine',
  verified: `verified_purchase verified is_verified verified_buyer is_verified_purchase
    verified_review badge`,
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

export interface Meaning {
  field: InputField;
  /** 0 is best. */
  rank: number;
}

const OF_THE_REVIEW = /^(reviews?|votes?|helpful|helpfulness|data|attributes|source|fields|node)$/;
/** These have ratings, dates and votes of their own. */
const OF_ANOTHER =
  /^(product|business|place|hotel|user|author|reviewer|consumer|.*reply|.*response)$/;
const OWN_FIELDS: readonly InputField[] = ['stars', 'date', ...VOTE_FIELDS];

/** Reviews in memory are asked about key by key. */
const remembered = new Map<string, Meaning | undefined>();
const MOST_REMEMBERED = 10_000;

/** The field that a column's name suggests, and how well. */
export function meaningOf(name: string): Meaning | undefined {
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  if (!remembered.has(name)) remembered.set(name, findMeaning(name));
  return remembered.get(name);
}

function findMeaning(given: string): Meaning | undefined {
  // Feeds wrap each value, as in "im:rating.label".
  const name = given
    .replace(/\.(label|value|rendered|#text)$/, '')
    .replace(/(?<=^|\.)[a-z]{1,3}:/, '');
  const whole = MEANINGS.get(plainName(name));
  if (whole) return whole;
  // "review/userId" and "votes.useful" are named by their last part, and "review.author.name" by two.
  const parts = name.split(/[./]/);
  const lastTwo = parts.length > 2 ? MEANINGS.get(plainName(parts.slice(-2).join())) : undefined;
  if (lastTwo) return { ...lastTwo, rank: lastTwo.rank + 100 };
  const last = MEANINGS.get(plainName(parts[parts.length - 1]));
  if (!last) return undefined;
  const owner = plainName(parts.at(-2) ?? '');
  const isVague = last.field === 'id' || last.field === 'title' || last.field === 'text';
  const isAnothers = isVague
    ? !OF_THE_REVIEW.test(owner)
    : OWN_FIELDS.includes(last.field) && OF_ANOTHER.test(owner);
  return isAnothers ? undefined : { ...last, rank: last.rank + 100 };
}
