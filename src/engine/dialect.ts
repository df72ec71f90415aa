/** The little that differs between engines' SQL. Arguments are SQL, except where named text. */
export interface Dialect {
  /** A string literal that means exactly this text. */
  literal(text: string): string;
  /** The name of a column, whatever characters it has. */
  identifier(name: string | number): string;
  matches(value: string, patternText: string): string;
  /** The group's text, or '' where the pattern doesn't match. */
  extract(value: string, patternText: string, group: number): string;
  /** Replaces every match. `$1` in the replacement is the first group. */
  replace(value: string, patternText: string, replacementText: string): string;
  /** From 1; null beyond the end. */
  item(list: string, position: number): string;
  listLength(list: string): string;
  byteLength(value: string): string;
  addDays(date: string, days: string): string;
  /** The UTC date of an ISO time with an offset, or null. */
  utcDate(value: string): string;
  /** 1 is Monday. */
  weekday(date: string): string;
  /** A fast 64-bit hash, for telling values apart. It differs between engines. */
  fingerprint(...values: string[]): string;
  /** A number from 0 up to 1 that comes from a text's MD5, and so is alike in every engine. */
  digestOrder(value: string): string;
}

function literal(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function identifier(name: string | number): string {
  return `"${String(name).replaceAll('"', '""')}"`;
}

export const duckdbDialect: Dialect = {
  literal,
  identifier,
  matches: (value, pattern) => `regexp_matches(${value}, ${literal(pattern)})`,
  extract: (value, pattern, group) => `regexp_extract(${value}, ${literal(pattern)}, ${group})`,
  replace: (value, pattern, by) =>
    `regexp_replace(${value}, ${literal(pattern)}, ${literal(by.replace('$1', '\\1'))}, 'g')`,
  item: (list, position) => `${list}[${position}]`,
  listLength: (list) => `len(${list})`,
  byteLength: (value) => `strlen(${value})`,
  addDays: (date, days) => `(${date} + CAST(${days} AS INT))`,
  utcDate: (value) => `CAST(try_cast(${value} AS TIMESTAMPTZ) AS DATE)`,
  weekday: (date) => `isodow(${date})`,
  fingerprint: (...values) => `hash(${values.join(', ')})`,
  digestOrder: (value) =>
    `(CAST(md5_number_lower(${value}) >> 12 AS DOUBLE) / ${(2 ** 52).toExponential()})`,
};
