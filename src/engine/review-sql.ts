import type { InputField } from '../reviews/aliases.js';
import { extraField } from '../reviews/fields/extras.js';
import { mappedColumns } from '../reviews/mapping.js';
import type { MappedColumn, MappedField, Mapping } from '../reviews/mapping.js';
import { MALFORMED } from '../reviews/records.js';
import { BAD_VALUE, REASONS } from '../reviews/rejects.js';
import type { Reason } from '../reviews/rejects.js';
import type { Field } from '../reviews/review.js';
import type { Interpretation } from '../reviews/source.js';
import { GROUPED_COUNT, STARS, UNKNOWN_REVIEWER, VOTE_PAIR } from '../reviews/spellings.js';
import { MISSING_WORDS, NO_WORDS, YES_WORDS } from '../text/plain-words.js';
import { dateOfNumber, dateOfText } from './date-sql.js';
import type { Dialect } from './dialect.js';
import { asColumns, selectList } from './engine.js';

/** The `reject` of a row of empty cells, which is neither read nor rejected. */
export const BLANK_ROW = -1;

/** A file's values as they stand: SQL for each mapped field, over the relation `from`. */
export interface RawRelation {
  from: string;
  values: Partial<Record<MappedField, RawValue>>;
  /** SQL for the reject code of a record that could not be taken apart. */
  problem?: string;
  /** In a table, a row with no values is blank. Among objects, it is not a review. */
  isTable: boolean;
  /** More columns to pass through, by name. */
  kept?: Record<string, string>;
}

export interface RawValue {
  sql: string;
  type: MappedColumn['type'];
}

const NUMERIC_FIELDS: readonly MappedField[] = [
  'stars',
  'date',
  'helpfulVotes',
  'totalVotes',
  'unhelpfulVotes',
];
const TELLTALE_FIELDS: readonly InputField[] = [
  'text',
  'stars',
  'helpfulVotes',
  'totalVotes',
  'id',
  'productId',
  'reviewerId',
  'title',
];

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
 * selects each field and `reject`, which is null for a sound row.
 */
export function reviewSql(
  raw: RawRelation,
  source: Interpretation,
  checked: readonly Field[],
  sql: Dialect,
): string {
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
    reviewerId: `CASE WHEN ${read.text('reviewerId')} NOT LIKE '%${UNKNOWN_REVIEWER}%' OR trim(${read.text('reviewerId')}) <> '${UNKNOWN_REVIEWER}' THEN ${read.label('reviewerId')} END`,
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
  const reject = `CAST(CASE WHEN problem IS NOT NULL THEN problem
    WHEN ${read.isEmpty()} THEN ${raw.isTable ? BLANK_ROW : rejectCode(MALFORMED.notReview)}
    ${rules
      .filter(([field]) => checked.includes(field))
      .map(([, reason, when]) => `WHEN ${when} THEN ${rejectCode(reason)}`)
      .join(' ')}
  END AS TINYINT)`;
  const rawColumns = Object.entries(raw.values).flatMap(([field, value]) =>
    value ? `${value.sql} AS raw_${field}` : [],
  );
  const extras = source.extras.map((fallback, at) => {
    const field = extraField(at);
    return [field, fallback === null ? read.extra(field) : sql.literal(fallback)] as const;
  });
  const kept = raw.kept ?? {};
  return `SELECT ${selectList({ ...fields, ...Object.fromEntries(extras), ...asColumns(Object.keys(kept)), reject })}
    FROM (SELECT *, ${Object.entries(parsed)
      .map(([name, value]) => `${value} AS ${name}_`)
      .join(', ')}
      FROM (SELECT ${rawColumns.join(', ')}, ${selectList({ ...kept, problem: `CAST(${raw.problem ?? 'NULL'} AS INT)` })} FROM ${raw.from}) AS raw) AS parsed`;
}

/** SQL that reads each kind of value. The plain spelling is tried first, as it is the cheapest. */
class ValueReader {
  constructor(
    private readonly raw: RawRelation,
    private readonly source: Interpretation,
    private readonly sql: Dialect,
  ) {}

  private list(words: readonly string[]): string {
    return words.map((word) => this.sql.literal(word)).join(', ');
  }

  text(field: MappedField): string {
    return this.raw.values[field] ? `raw_${field}` : 'CAST(NULL AS STRING)';
  }

  label(field: MappedField): string {
    const value = this.text(field);
    // Trimming copies the text, which is seldom needed.
    return `CASE WHEN ${value} LIKE ' %' OR ${value} LIKE '% ' THEN nullif(trim(${value}), '') WHEN ${this.sql.byteLength(value)} > 0 THEN ${value} END`;
  }

  /** As a label, but with a point in a number that has a decimal comma. */
  extra(field: MappedField): string {
    const value = this.label(field);
    if (!this.source.hasDecimalCommas) return value;
    return `CASE WHEN ${this.sql.matches(value, '^-?\\d+,\\d+$')} THEN replace(${value}, ',', '.') ELSE ${value} END`;
  }

  /** Whether the file has something here, as opposed to a blank or "N/A". */
  isGiven(field: InputField): string {
    const type = this.raw.values[field]?.type;
    if (type === undefined) return 'FALSE';
    const value = `raw_${field}`;
    if (type === 'numbers') return `${this.sql.listLength(value)} > 0`;
    // SNAP writes -1 for an unknown time.
    if (type === 'number')
      return field === 'date' ? `(${value} > 0 AND NOT isnan(${value}))` : 'FALSE';
    const unknown = field === 'date' ? ['0', '-1', 'nat'] : ['[]'];
    return `lower(trim(${value})) NOT IN (${this.list([...MISSING_WORDS, ...unknown])})`;
  }

  isEmpty(): string {
    const isEmpty = (field: InputField): string =>
      this.raw.isTable && this.raw.values[field]?.type === 'text'
        ? `coalesce(raw_${field}, '') = ''`
        : `raw_${field} IS NULL`;
    return TELLTALE_FIELDS.filter((field) => this.raw.values[field])
      .map(isEmpty)
      .join(' AND ');
  }

  stars(): string {
    return this.number('stars', (value) => {
      const spelt = this.sql.extract(`lower(trim(${value}))`, STARS, 1);
      return `coalesce(${plainNumber(value)}, try_cast(replace(${spelt}, ',', '.') AS DOUBLE))`;
    });
  }

  votes(field: InputField, positionInPair: number): string {
    const { sql } = this;
    if (this.raw.values[field]?.type === 'numbers') {
      return `CASE WHEN ${sql.listLength(`raw_${field}`)} = 2 THEN ${sql.item(`raw_${field}`, positionInPair)} END`;
    }
    return this.number(field, (value) => {
      if (this.source.mapping[field]?.isPair)
        return `try_cast(${sql.extract(value, VOTE_PAIR, positionInPair)} AS DOUBLE)`;
      const digits = sql.replace(sql.replace(value, '[.,]0{1,2}$', ''), '\\D', '');
      // 1.000 is one, except where a comma is the decimal mark.
      const isGrouped = `${sql.matches(`trim(${value})`, GROUPED_COUNT)}${this.source.hasDecimalCommas ? '' : ` AND ${value} NOT LIKE '%.000'`}`;
      return `CASE WHEN length(${value}) > 4 AND ${isGrouped} THEN try_cast(${digits} AS DOUBLE)
        ELSE coalesce(${plainNumber(value)}, ${plainNumber(`replace(${value}, ',', '.')`)}) END`;
    });
  }

  date(): string {
    const type = this.raw.values.date?.type;
    if (type === undefined) return 'CAST(NULL AS DATE)';
    return (type === 'number' ? dateOfNumber : dateOfText)('raw_date', this.source, this.sql);
  }

  flag(field: InputField): string {
    const value = this.text(field);
    const word = `lower(trim(${value}))`;
    return `CASE WHEN ${value} = 'N' THEN FALSE WHEN ${value} = 'Y' THEN TRUE
      WHEN ${word} IN (${this.list(NO_WORDS)}) THEN FALSE WHEN ${word} IN (${this.list(YES_WORDS)}) THEN TRUE END`;
  }

  private number(field: InputField, fromText: (value: string) => string): string {
    const type = this.raw.values[field]?.type;
    if (type === undefined) return 'CAST(NULL AS DOUBLE)';
    return type === 'number'
      ? `nullif(raw_${field}, CAST('NaN' AS DOUBLE))`
      : fromText(`raw_${field}`);
  }
}

function plainNumber(value: string): string {
  return `nullif(try_cast(${value} AS DOUBLE), CAST('NaN' AS DOUBLE))`;
}
