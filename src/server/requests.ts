import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { isObject } from '../reviews/records.js';
import type { Review } from '../reviews/review.js';
import { suggest } from '../suggest.js';

/** A request that the caller can mend. */
export class RequestError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}

const text = z.string().nullish();
const id = z
  .union([z.string(), z.int().transform(String)], 'Expected a string or a whole number')
  .nullish();
const votes = z.int().min(0).nullish();

const reviewSchema = z
  .strictObject({
    text: z.string(),
    title: text,
    stars: z.number().min(1).max(5).nullish(),
    date: z
      .union([z.iso.date(), z.iso.datetime({ offset: true })], 'Expected a date such as 2015-08-31')
      .nullish(),
    id,
    productId: id,
    parentId: id,
    productTitle: text,
    category: text,
    reviewerId: id,
    reviewerName: text,
    helpfulVotes: votes,
    totalVotes: votes,
    vine: z.boolean().nullish(),
    verified: z.boolean().nullish(),
  })
  .refine(({ helpfulVotes, totalVotes }) => (helpfulVotes ?? 0) <= (totalVotes ?? Infinity), {
    path: ['helpfulVotes'],
    error: 'Expected no more than totalVotes',
  });

const scoreOptions = { explain: z.boolean().optional(), natural: z.boolean().optional() };
const reviews = z.array(reviewSchema);

export const BODIES = {
  one: reviewSchema.safeExtend(scoreOptions),
  list: reviews,
  batch: z.strictObject({ reviews, ...scoreOptions }),
  rank: z.strictObject({ reviews, top: z.int().min(1).optional() }),
};

const flag = z.stringbool().optional();
export const scoreQuery = z.strictObject({ explain: flag, natural: flag });
const KEYS = [...Object.keys(BODIES.one.shape), 'reviews', 'top'];

/** Checks a body or a query. An error names the first field at fault. */
export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const issue =
    parsed.error.issues.find(({ code }) => code === 'unrecognized_keys') ?? parsed.error.issues[0];
  const unknown = issue.code === 'unrecognized_keys' ? issue.keys[0].slice(0, 100) : undefined;
  const field = toDotPath([...issue.path, ...(unknown === undefined ? [] : [unknown])]) || 'body';
  const problem =
    unknown === undefined
      ? `${issue.message.replace(/^(Invalid \w+|Too \w+): e/, 'E')}.`
      : `Not a field here. ${suggest(unknown, issue.path.length > 0 ? Object.keys(reviewSchema.shape) : KEYS.filter((key) => key !== unknown))}`;
  throw new RequestError(400, `${field}: ${problem}`, field);
}

/** The reviews of a batch before they are checked, so that too many are refused at once. */
export function batchOf(body: unknown): unknown[] | undefined {
  const batch = isObject(body) ? body.reviews : body;
  return Array.isArray(batch) ? batch : undefined;
}

/** Splits reviews into runs of about `size` characters, so that other requests get their turns. */
export function* runsOf<Item extends Pick<Review, 'text' | 'title'>>(
  items: readonly Item[],
  size: number,
): Generator<Item[]> {
  let [run, length]: [Item[], number] = [[], 0];
  for (const item of items) {
    run.push(item);
    length += sizeOf(item);
    if (length < size) continue;
    yield run;
    [run, length] = [[], 0];
  }
  if (run.length > 0) yield run;
}

/** A review costs about as much as 200 characters of text, however short it is. */
export function sizeOf({ text: body, title }: Pick<Review, 'text' | 'title'>): number {
  return 200 + body.length + (title?.length ?? 0);
}
