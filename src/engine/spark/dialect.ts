import type { Dialect } from '../dialect.js';

/** The dollar sign is escaped too, since Spark expands ${…} anywhere in a statement. */
function literal(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&').replaceAll('${', '\\u0024{')}'`;
}

/** DuckDB's md5_number_lower is the digest's last eight bytes, little-endian. */
function digestOrder(value: string): string {
  const reversed = `regexp_replace(substr(md5(${value}), 19), '(.).(..)(..)(..)(..)(..)(..)', '$7$6$5$4$3$2$1')`;
  return `(CAST(conv(${reversed}, 16, 10) AS DOUBLE) / ${(2 ** 52).toExponential()})`;
}

export const sparkDialect: Dialect = {
  literal,
  identifier,
  matches: (value, pattern) => `(${value} RLIKE ${literal(pattern)})`,
  extract: (value, pattern, group) => `regexp_extract(${value}, ${literal(pattern)}, ${group})`,
  replace: (value, pattern, by) => `regexp_replace(${value}, ${literal(pattern)}, ${literal(by)})`,
  item: (list, position) => `try_element_at(${list}, ${position})`,
  listLength: (list) => `size(${list})`,
  byteLength: (value) => `octet_length(${value})`,
  addDays: (date, days) => `date_add(${date}, CAST(${days} AS INT))`,
  utcDate: (value) => `CAST(try_cast(${value} AS TIMESTAMP) AS DATE)`,
  weekday: (date) => `(weekday(${date}) + 1)`,
  // xxhash64 skips nulls, so each value is followed by its position.
  fingerprint: (...values) =>
    `xxhash64(${values.map((value, at) => `${value}, ${at}`).join(', ')})`,
  digestOrder,
};

export function identifier(name: string | number): string {
  return `\`${String(name).replaceAll('`', '``')}\``;
}
