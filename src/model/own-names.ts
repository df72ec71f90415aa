import { meaningOf } from '../common/field-names.js';
import type { InputField } from '../common/field-names.js';
import { FIELDS } from '../common/review.js';
import type { Review } from '../common/review.js';

type Reader = (value: unknown) => unknown;

const FIRST_MILLISECOND = 1e11;
const text: Reader = (value) => (typeof value === 'string' ? value : undefined);
const label: Reader = (value) =>
  typeof value === 'number' || typeof value === 'bigint' ? String(value) : text(value);
const numberOf = (value: unknown): number =>
  typeof value === 'number' || (typeof value === 'string' && value !== '') ? Number(value) : NaN;
const votes: Reader = (value) =>
  Number.isInteger(numberOf(value)) && numberOf(value) >= 0 ? numberOf(value) : undefined;

/** Each gives undefined for a value that is not plainly its field's, as a "score" of 0.7 is not stars. */
const READERS: Partial<Record<InputField, Reader>> = {
  text,
  title: text,
  productTitle: text,
  category: text,
  id: label,
  productId: label,
  reviewerId: label,
  helpfulVotes: votes,
  totalVotes: votes,
  unhelpfulVotes: votes,
  stars: (value) => (numberOf(value) >= 1 && numberOf(value) <= 5 ? numberOf(value) : undefined),
  date(value) {
    const isEpoch = typeof value === 'number' && value >= FIRST_MILLISECOND / 1000;
    const isDate = Object.prototype.toString.call(value) === '[object Date]';
    if (!isEpoch && !isDate && !(typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value)))
      return undefined;
    const date = new Date(isEpoch && value < FIRST_MILLISECOND ? 1000 * value : (value as string));
    return Number.isNaN(date.getTime()) ? undefined : date.toISOString().slice(0, 10);
  },
};

/** A database gives these as numbers and Dates. */
const AS_TEXT = ['id', 'productId', 'reviewerId', 'date'] as const;

/** Adds the fields that an object has under a file's names for them, such as `rating`. */
export function withOwnNames<Given extends object>(given: Given): Given & Partial<Review> {
  const others: { field: InputField; rank: number; value: unknown }[] = [];
  for (const key of Object.keys(given)) {
    const meaning = meaningOf(key);
    if (meaning && (!(meaning.field in given) || key === 'unhelpfulVotes'))
      others.push({ ...meaning, value: Reflect.get(given, key) });
  }
  const retyped = AS_TEXT.filter((field) => typeof (Reflect.get(given, field) ?? '') !== 'string');
  if (others.length + retyped.length === 0) return given;
  const review: Given & Partial<Review> & { unhelpfulVotes?: number } = { ...given };
  // An instance of a class may have its fields as getters, which a spread leaves behind.
  for (const field of FIELDS)
    if (field in given) Object.assign(review, { [field]: Reflect.get(given, field) });
  for (const field of retyped)
    Object.assign(review, { [field]: READERS[field]?.(review[field]) ?? review[field] });
  for (const { field, value } of others.sort((a, b) => a.rank - b.rank)) {
    const isPair = field === 'helpfulVotes' && Array.isArray(value) && value.length === 2;
    const found = isPair
      ? { helpfulVotes: votes(value[0]), totalVotes: votes(value[1]) }
      : { [field]: READERS[field]?.(value) };
    for (const [name, each] of Object.entries(found))
      if (each !== undefined && !(name in review)) Object.assign(review, { [name]: each });
  }
  const { helpfulVotes, unhelpfulVotes } = review;
  if (typeof helpfulVotes === 'number' && typeof unhelpfulVotes === 'number')
    review.totalVotes ??= helpfulVotes + unhelpfulVotes;
  return review;
}
