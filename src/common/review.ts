/** One review, whatever file it came from. What the file doesn't say is null or absent. */
export interface Review {
  id?: string | null;
  productId?: string | null;
  /** Shared by the editions or variants of one product. */
  parentId?: string | null;
  productTitle?: string | null;
  category?: string | null;
  reviewerId?: string | null;
  reviewerName?: string | null;
  title?: string | null;
  text: string;
  /** From 1 to 5. */
  stars?: number | null;
  /** YYYY-MM-DD, in UTC. */
  date?: string | null;
  helpfulVotes?: number | null;
  /** Absent where a site counts only upvotes. */
  totalVotes?: number | null;
  vine?: boolean | null;
  verified?: boolean | null;
}

export type Field = keyof Review;

export const FIELDS: readonly Field[] = [
  'id',
  'productId',
  'parentId',
  'productTitle',
  'category',
  'reviewerId',
  'reviewerName',
  'title',
  'text',
  'stars',
  'date',
  'helpfulVotes',
  'totalVotes',
  'vine',
  'verified',
];
