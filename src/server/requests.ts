import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { faultIn } from '../common/fault.js';
import { isObject } from '../common/objects.js';
import { meaningOf } from '../common/field-names.js';
import type { Review } from '../common/review.js';
import { RANK_ORDERS } from '../scoring/ranker.js';
import { suggest } from '../common/suggest.js';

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
    columns: z.record(z.string(), z.unknown()).optional(),
  })
  .refine(({ helpfulVotes, totalVotes }) => (helpfulVotes ?? 0) <= (totalVotes ?? Infinity), {
    path: ['helpfulVotes'],
    error: 'Expected no more than totalVotes',
  });

const scoreOptions = { explain: z.boolean().optional(), natural: z.boolean().optional() };
const by = z.enum(RANK_ORDERS).optional();
const reviews = z.array(reviewSchema);

export const BODIES = {
  one: reviewSchema.safeExtend(scoreOptions),
  list: reviews,
  batch: z.strictObject({ reviews, ...scoreOptions }),
  rank: z.strictObject({
    reviews,
    top: z.int().min(1).optional(),
    natural: scoreOptions.natural,
    by,
  }),
};

const flag = z.stringbool().optional();
export const QUERIES = {
  score: z.strictObject({ explain: flag, natural: flag }),
  rank: z.strictObject({ top: z.coerce.number().int().min(1).optional(), natural: flag, by }),
};
/** Checks a body or a query. An error names the first field at fault. */
export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const fault = faultIn(parsed.error);
  const field =
    toDotPath('rule' in fault ? fault.path : [...fault.path, fault.unknownKey]) || 'body';
  if ('rule' in fault) throw new RequestError(400, `${field}: ${fault.rule}`, field);
  const { shape } =
    fault.path.length === 0 && schema instanceof z.ZodObject ? schema : reviewSchema;
  throw new RequestError(
    400,
    `${field}: Not a field here. ${fixFor(fault.unknownKey, Object.keys(shape))}`,
    field,
  );
}

function fixFor(key: string, known: string[]): string {
  const meant = meaningOf(key)?.field;
  if (meant === 'unhelpfulVotes')
    return 'Add them to the helpful ones, and give that as "totalVotes".';
  if (meant && known.includes(meant)) return suggest(meant, known);
  return suggest(key, known.includes('text') && key !== 'reviews' ? [...known, 'reviews'] : known);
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
