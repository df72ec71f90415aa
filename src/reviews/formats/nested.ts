import { isObject } from '../../common/objects.js';
import { meaningOf } from '../../common/field-names.js';
import { MALFORMED } from '../records.js';
import type { RawRecord, RecordParser } from '../records.js';

const isText = (key: string): boolean => meaningOf(key)?.field === 'text';

function itemsOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return isObject(value) && Object.keys(value).every((key) => /\d/.test(key))
    ? Object.values(value)
    : [];
}

/** The key under which these objects hold their reviews, if they are products and not reviews. */
export function keyOfReviews(objects: readonly unknown[]): string | undefined {
  const entries = objects.filter(isObject).flatMap((object) => Object.entries(object));
  if (entries.some(([key, value]) => isText(key) && typeof value === 'string')) return undefined;
  const isReview = (item: unknown): boolean => isObject(item) && Object.keys(item).some(isText);
  return entries.find(([, value]) => itemsOf(value).some(isReview))?.[0];
}

/** Gives a record for each review under `key`: its product's values, and itself as `review`. */
export function unnesting(parser: RecordParser, key: string): RecordParser {
  const unnest = (record: RawRecord): RawRecord[] => {
    if (!isObject(record.value)) return [record];
    const { [key]: reviews, ...product } = record.value;
    if (reviews === undefined)
      return [{ line: record.line, source: record.source, problem: MALFORMED.noReviews }];
    return itemsOf(reviews).map((review) => ({
      line: record.line,
      source: JSON.stringify(review),
      value: { ...product, review },
    }));
  };
  return {
    push: (text) => parser.push(text).flatMap(unnest),
    end: () => parser.end().flatMap(unnest),
  };
}
