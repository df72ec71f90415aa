import { HelpfulError } from '../common/errors.js';
import { isObject } from '../common/objects.js';

export const MAX_RECORD_BYTES = 16 * 1024 * 1024;
export const MAX_NESTING = 64;

/** Why a record could not be taken apart. */
export const MALFORMED = {
  json: 'broken JSON',
  fieldCount: 'wrong number of fields',
  quote: 'a quote is not closed',
  cutOff: 'the last record is cut off',
  nesting: `nested more than ${MAX_NESTING} levels deep`,
  notReview: 'not a review record',
  tag: 'a tag lacks its other half',
  noReviews: 'a product has no list of reviews',
} as const;

export type Malformed = (typeof MALFORMED)[keyof typeof MALFORMED];

/** One record of a file, before its fields are understood: it has a value or a problem. */
export interface RawRecord {
  line: number;
  /** The record as the file has it. */
  source: string;
  /** The cells of a table's row, or an object. */
  value?: unknown;
  problem?: Malformed;
}

/** Takes a file's text in pieces that may end anywhere, and gives the records they complete. */
export interface RecordParser {
  push(text: string): RawRecord[];
  end(): RawRecord[];
}

/** Where a value sits in a record: a cell's position, or the keys that lead to it. */
export interface Column {
  name: string;
  path: readonly (string | number)[];
  /** The one value of a column that a partitioned folder's name gives. */
  constant?: string | null;
}

export function valueAt(record: unknown, { path, constant }: Column): unknown {
  if (constant !== undefined) return constant;
  let value = record;
  for (const step of path) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return null;
    value = (value as Record<string | number, unknown>)[step];
  }
  return value;
}

export function textAt(record: unknown, column: Column): string | null {
  const value = valueAt(record, column);
  if (value === null || value === undefined) return null;
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** The columns that occur in any of these objects, nested ones as "outer.inner". */
export function columnsOfObjects(objects: readonly unknown[]): Column[] {
  const columns = new Map<string, Column>();
  const visit = (object: Record<string, unknown>, path: string[], prefix: string): void => {
    for (const key of Object.keys(object)) {
      const [value, name] = [object[key], prefix + key];
      if (isObject(value) && path.length < 3) visit(value, [...path, key], `${name}.`);
      else if (!columns.has(name)) columns.set(name, { name, path: [...path, key] });
    }
  };
  for (const object of objects) if (isObject(object)) visit(object, [], '');
  return [...columns.values()];
}

export class RecordTooLong extends Error {
  constructor(readonly line: number) {
    super(`The record at line ${line} is too long.`);
  }

  in(file: string): HelpfulError {
    return new HelpfulError(
      `${file}, line ${this.line}: a record is longer than the limit of 16 MB.`,
      'Check that this is a file of reviews, or remove that record.',
    );
  }
}

/** The start of a file: enough to tell what its columns hold. */
export interface Sample {
  columns: Column[];
  values: unknown[];
}
