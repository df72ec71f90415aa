import { HelpfulError, UsageError } from '../common/errors.js';
import { isObject } from '../common/objects.js';
import { suggest } from '../common/suggest.js';
import type { Review } from '../common/review.js';
import { withOwnNames } from './own-names.js';
import type { Model, NewReview } from './model.js';

const SCORE_OPTIONS = ['explain', 'natural'];
const TEXT_FIELDS = ['id', 'title', 'date', 'productId', 'reviewerId', 'category'] as const;

/** Callers in plain JavaScript get a clear error rather than a quietly wrong score. */
export function checked(given: unknown): NewReview & Review {
  const named =
    typeof given === 'string' ? { text: given } : isObject(given) && withOwnNames(given);
  const review = (named || undefined) as (NewReview & Review) | undefined;
  if (typeof review?.text !== 'string') {
    throw new HelpfulError(
      'A review has no text.',
      'Give a string, or an object such as { text: "…" }.',
    );
  }
  for (const field of TEXT_FIELDS) {
    if (typeof (review[field] ?? '') !== 'string')
      throw new HelpfulError(`A review's ${field} is not text.`, 'Give a string, or leave it out.');
  }
  const stars: unknown = review.stars ?? 1;
  if (typeof stars !== 'number')
    throw new HelpfulError("A review's stars are not a number.", 'Give 1 to 5, or leave them out.');
  if (!(stars >= 1 && stars <= 5))
    throw new HelpfulError(`A review has ${stars} stars.`, 'Give 1 to 5, or leave them out.');
  if (
    review.date &&
    !(/^\d{4}-\d\d-\d\d/.test(review.date) && Date.parse(review.date) > -Infinity)
  ) {
    throw new HelpfulError(
      `A review's date is "${review.date}".`,
      'Give YYYY-MM-DD, or leave it out.',
    );
  }
  return review;
}

export function checkOptions(options: unknown): void {
  if (!isObject(options))
    throw new UsageError('The options are not an object.', 'Give one such as { explain: true }.');
  for (const [name, value] of Object.entries(options)) {
    if (!SCORE_OPTIONS.includes(name))
      throw new UsageError(`"${name}" is not an option.`, suggest(name, SCORE_OPTIONS));
    if (typeof (value ?? false) !== 'boolean')
      throw new UsageError(`The option ${name} is not a boolean.`, 'Give true or false.');
  }
}

export function isModel(value: unknown): value is Model {
  return isObject(value) && typeof value.toBytes === 'function';
}

/** The contents of a model file, or undefined if this is no kind of bytes. */
export function asBytes(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value))
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return isObject(value) && 'byteLength' in value
    ? new Uint8Array(value as unknown as ArrayBuffer)
    : undefined;
}
