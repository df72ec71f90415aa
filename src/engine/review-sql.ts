import type { RawRelation, RawValue } from './raw-relation.js';
import type { InputField } from '../common/field-names.js';
import { NUMERIC_FIELDS } from '../reviews/cells/batch.js';
import { extraField } from '../reviews/fields/extras.js';
import { mappedColumns } from '../reviews/fields/mapping.js';
import type { MappedField, Mapping } from '../reviews/fields/mapping.js';
import type { MappedColumn } from '../reviews/fields/judge.js';
import { MALFORMED } from '../reviews/records.js';
import { BAD_VALUE, lacking, REASONS } from '../reviews/rejects.js';
import type { Reason } from '../reviews/rejects.js';
import type { Field } from '../common/review.js';
import type { Interpretation } from '../reviews/source.js';
import { UNKNOWN_REVIEWER } from '../reviews/fields/spellings.js';
import type { Dialect } from './dialect.js';
import { asColumns, selectList } from './engine.js';
import { ValueReader } from './value-sql.js';

/** The `reject` of a row of empty cells, which is neither read nor rejected. */
export const BLANK_ROW = -1;

/** The cheapest type that a mapped column can be fetched as. */
export function rawTypeOf(field: MappedField, { type, isPair }: MappedColumn): RawValue['type'] {
  return NUMERIC_FIELDS.includes(field) && (type !== 'numbers' || isPair) ? type : 'text';
}

export function mappedValues(
  mapping: Mapping,
  value: (column: MappedColumn, field: MappedField) => RawValue,
): RawRelation['values'] {
  return Object.fromEntries(
    mappedColumns(mapping).map(([field, column]) => [field, value(column, field)]),
  );
}

export function rejectCode(reason: Reason): number {
  return REASONS.indexOf(reason);
}

/**
 * The one definition of how a file's values become a Review, for every format and engine. It
 * selects each field, `reject`, which is null for a sound row, and the `badValue` behind a reject.
 */
export function reviewSql(
  given: RawRelation,
  source: Interpretation,
  checked: readonly Field[],
  sql: Dialect,
): string {
  const raw = withConstants(given, source, sql);
  const read = new ValueReader(raw, source, sql);
  const parsed = {
    stars: read.stars(),
    helpfulVotes: read.votes('helpfulVotes', 1),
    totalVotes: read.votes('totalVotes', 2),
    unhelpfulVotes: read.votes('unhelpfulVotes', 2),
    date: read.date(),
    vine: read.flag('vine'),
    verified: read.flag('verified'),
  };
  const isCount = (name: string): string =>
    `(${name}_ BETWEEN 0 AND 1e9 AND ${name}_ = floor(${name}_))`;
  const count = (name: string): string =>
    `CASE WHEN ${isCount(name)} THEN CAST(${name}_ AS INT) END`;
  const hasTotals = raw.values.totalVotes ?? raw.values.unhelpfulVotes;
  const total = raw.values.totalVotes
    ? count('totalVotes')
    : `${count('helpfulVotes')} + ${count('unhelpfulVotes')}`;
  const fields: Record<Field, string> = {
    id: read.label('id'),
    productId: read.label('productId'),
    parentId: read.label('parentId'),
    productTitle: read.label('productTitle'),
    category: `coalesce(${read.label('category')}, ${source.category === null ? 'NULL' : sql.literal(source.category)})`,
    reviewerId: `nullif(${read.label('reviewerId')}, '${UNKNOWN_REVIEWER}')`,
    reviewerName: read.label('reviewerName'),
    title: `nullif(${read.text('title')}, '')`,
    text: `coalesce(${read.text('text')}, '')`,
    stars: 'CASE WHEN stars_ BETWEEN 1 AND 5 THEN stars_ END',
    date: 'date_',
    // Sites that count only upvotes leave the field out where there are none.
    helpfulVotes:
      raw.values.helpfulVotes && !hasTotals
        ? `coalesce(${count('helpfulVotes')}, 0)`
        : count('helpfulVotes'),
    totalVotes: total,
    vine: 'vine_',
    verified: 'verified_',
  };
  const badCount = (name: InputField): string =>
    `CASE WHEN ${name}_ IS NULL THEN ${read.isGiven(name)} ELSE NOT ${isCount(name)} END`;
  const unread = (name: InputField): string =>
    `CASE WHEN ${name}_ IS NULL THEN ${read.isGiven(name)} END`;
  const rules: [Field, Reason, condition: string][] = [
    ['stars', BAD_VALUE.starsText, unread('stars')],
    ['stars', BAD_VALUE.starsRange, 'stars_ NOT BETWEEN 1 AND 5'],
    ['helpfulVotes', BAD_VALUE.votes, badCount('helpfulVotes')],
    [
      'totalVotes',
      BAD_VALUE.votes,
      badCount(raw.values.totalVotes ? 'totalVotes' : 'unhelpfulVotes'),
    ],
    ['totalVotes', BAD_VALUE.moreHelpful, 'helpfulVotes_ > totalVotes_'],
    ['date', BAD_VALUE.date, unread('date')],
    ['vine', BAD_VALUE.vine, unread('vine')],
    ['verified', BAD_VALUE.verified, unread('verified')],
  ];
  const applied = rules.filter(([field]) => checked.includes(field));
  const absences = source.mustHave.map(
    (field) =>
      `WHEN ${field === 'text' ? `trim(${fields.text}) = ''` : `(${fields[field]}) IS NULL`} THEN ${rejectCode(lacking(field))}`,
  );
  const reject = `CAST(CASE WHEN problem IS NOT NULL THEN problem
    WHEN ${read.isEmpty()} THEN ${raw.isTable ? BLANK_ROW : rejectCode(MALFORMED.notReview)}
    ${applied.map(([, reason, when]) => `WHEN ${when} THEN ${rejectCode(reason)}`).join(' ')}
    ${absences.join(' ')}
  END AS TINYINT)`;
  const badValue = `CASE WHEN problem IS NOT NULL THEN NULL
    ${applied.map(([field, , when]) => `WHEN ${when} THEN substr(CAST(${read.text(field)} AS STRING), 1, 60)`).join(' ')} END`;
  const rawColumns = Object.entries(raw.values).flatMap(([field, value]) =>
    value
      ? [
          `${value.sql} AS raw_${field}`,
          ...(value.plain ? [`${value.plain.sql} AS plain_${field}`] : []),
        ]
      : [],
  );
  const extras = source.extras.map((fallback, at) => {
    const field = extraField(at);
    return [field, fallback === null ? read.extra(field) : sql.literal(fallback)] as const;
  });
  const kept = raw.kept ?? {};
  return `SELECT ${selectList({ ...fields, ...Object.fromEntries(extras), ...asColumns(Object.keys(kept)), reject, ...(source.keepsBadValues && { badValue }) })}
    FROM (SELECT *, ${Object.entries(parsed)
      .map(([name, value]) => `${value} AS ${name}_`)
      .join(', ')}
      FROM (SELECT ${rawColumns.join(', ')}, ${selectList({ ...kept, problem: `CAST(${raw.problem ?? 'NULL'} AS INT)` })} FROM ${raw.from}) AS raw) AS parsed`;
}

function withConstants(raw: RawRelation, { mapping }: Interpretation, sql: Dialect): RawRelation {
  const values = { ...raw.values };
  for (const [field, { constant }] of mappedColumns(mapping)) {
    if (constant !== undefined)
      values[field] = {
        sql: constant === null ? 'CAST(NULL AS STRING)' : sql.literal(constant),
        type: 'text',
      };
  }
  return { ...raw, values };
}
