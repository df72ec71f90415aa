import type { InputField } from '../common/field-names.js';
import type { MappedField } from '../reviews/fields/mapping.js';
import type { Interpretation } from '../reviews/source.js';
import {
  COUNT_PHRASE,
  GROUPED_COUNT,
  NO_VOTES,
  NOT_VERIFIED,
  ONE_PERSON,
  PAIR_PHRASE,
  RELATIVE_DATE,
  STARS,
  STARS_AFTER_SCALE,
  THOUSANDS,
  VERIFIED,
  VOTE_PAIR,
  VOTE_WORD,
} from '../reviews/fields/spellings.js';
import { MISSING_WORDS, NO_WORDS, YES_WORDS } from '../text/lexicons/plain-words.js';
import { dateOfNumber, dateOfText } from './date-sql.js';
import type { Dialect } from './dialect.js';
import type { RawRelation } from './raw-relation.js';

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

/** SQL that reads each kind of value. The plain spelling is tried first, as it is the cheapest. */
export class ValueReader {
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
    const word = `lower(trim(${value}))`;
    const isSomething = `${word} NOT IN (${this.list([...MISSING_WORDS, ...unknown])})`;
    if (field === 'date')
      return this.plainOr(
        field,
        (number) => `${number} > 0`,
        `(${isSomething} AND NOT ${this.sql.matches(word, RELATIVE_DATE)})`,
      );
    const isNone = field === 'stars' && this.source.mapping.stars?.isZeroMissing;
    return isNone
      ? `(${isSomething} AND NOT ${this.sql.matches(word, '^0([.,]0+)?(\\D|$)')})`
      : isSomething;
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

  /** On a scale of five. Another scale is brought to it in proportion, and to no less than one star. */
  stars(): string {
    const { sql } = this;
    const { outOf = 5, isZeroMissing } = this.source.mapping.stars ?? {};
    const rescaled = (value: string, scale: string | number): string =>
      scale === 5
        ? value
        : `CASE WHEN ${value} > 0 AND ${scale} <> 5 THEN greatest(1e0, ${value} * 5 / nullif(${scale}, 0)) ELSE ${value} END`;
    const spelt = (value: string): string => {
      const group = (pattern: string, at: number): string =>
        `try_cast(replace(${sql.extract(`lower(trim(${value}))`, pattern, at)}, ',', '.') AS DOUBLE)`;
      return `coalesce(${rescaled(plainNumber(value), outOf)}, ${rescaled(group(STARS, 1), `coalesce(${group(STARS, 2)}, ${outOf})`)}, ${group(STARS_AFTER_SCALE, 1)})`;
    };
    const scaled = this.number('stars', spelt, (number) => rescaled(number, outOf));
    return isZeroMissing ? `nullif(${scaled}, 0)` : scaled;
  }

  votes(field: InputField, positionInPair: number): string {
    const { sql } = this;
    if (this.raw.values[field]?.type === 'numbers') {
      return `CASE WHEN ${sql.listLength(`raw_${field}`)} = 2 THEN ${sql.item(`raw_${field}`, positionInPair)} END`;
    }
    return this.number(field, (value) => {
      const phrase = `lower(trim(${value}))`;
      const wholeIn = (pattern: string, group: number): string =>
        `try_cast(${sql.replace(sql.extract(phrase, pattern, group), '\\D', '')} AS DOUBLE)`;
      if (this.source.mapping[field]?.isPair)
        return `coalesce(try_cast(${sql.extract(value, VOTE_PAIR, positionInPair)} AS DOUBLE), ${wholeIn(PAIR_PHRASE, positionInPair)})`;
      const inWords = `CASE WHEN ${sql.matches(phrase, THOUSANDS)} THEN round(1000 * try_cast(replace(${sql.extract(phrase, THOUSANDS, 1)}, ',', '.') AS DOUBLE))
        WHEN ${sql.matches(phrase, ONE_PERSON)} THEN 1 WHEN ${sql.matches(phrase, NO_VOTES)} THEN 0
        WHEN ${sql.matches(phrase, VOTE_WORD)} THEN ${wholeIn(COUNT_PHRASE, 1)} END`;
      const digits = sql.replace(sql.replace(value, '[.,]0{1,2}$', ''), '\\D', '');
      // 1.000 is one, except where a comma is the decimal mark.
      const isGrouped = `${sql.matches(`trim(${value})`, GROUPED_COUNT)}${this.source.hasDecimalCommas ? '' : ` AND ${value} NOT LIKE '%.000'`}`;
      return `CASE WHEN length(${value}) > 4 AND ${isGrouped} THEN try_cast(${digits} AS DOUBLE)
        ELSE coalesce(${plainNumber(value)}, ${plainNumber(`replace(${value}, ',', '.')`)}, ${inWords}) END`;
    });
  }

  date(): string {
    const type = this.raw.values.date?.type;
    if (type === undefined) return 'CAST(NULL AS DATE)';
    const ofNumber = (number: string): string => dateOfNumber(number, this.source, this.sql);
    return type === 'number'
      ? ofNumber('raw_date')
      : this.plainOr('date', ofNumber, dateOfText('raw_date', this.source, this.sql));
  }

  flag(field: InputField): string {
    const value = this.text(field);
    const word = `lower(trim(${value}))`;
    const isBadge = `(${this.sql.matches(word, VERIFIED)} AND NOT ${this.sql.matches(word, NOT_VERIFIED)})`;
    // A badge is either there or not, so its absence is a no.
    if (this.source.mapping[field]?.isWordy)
      return `coalesce(${isBadge} OR ${word} IN (${this.list(YES_WORDS)}), FALSE)`;
    return `CASE WHEN ${value} = 'N' THEN FALSE WHEN ${value} = 'Y' THEN TRUE
      WHEN ${word} IN (${this.list(NO_WORDS)}) THEN FALSE WHEN ${word} IN (${this.list(YES_WORDS)}) THEN TRUE END`;
  }

  private number(
    field: InputField,
    fromText: (value: string) => string,
    fromNumber = (number: string): string => number,
  ): string {
    const type = this.raw.values[field]?.type;
    if (type === undefined) return 'CAST(NULL AS DOUBLE)';
    return type === 'number'
      ? fromNumber(`nullif(raw_${field}, CAST('NaN' AS DOUBLE))`)
      : this.plainOr(field, fromNumber, fromText(`raw_${field}`));
  }

  private plainOr(
    field: InputField,
    fromNumber: (number: string) => string,
    otherwise: string,
  ): string {
    const { plain } = this.raw.values[field] ?? {};
    if (!plain) return otherwise;
    const others = plain.isAll ? '' : `WHEN raw_${field} IS NOT NULL THEN ${otherwise}`;
    return `CASE WHEN plain_${field} IS NOT NULL THEN ${fromNumber(`plain_${field}`)} ${others} END`;
  }
}

function plainNumber(value: string): string {
  return `nullif(try_cast(${value} AS DOUBLE), CAST('NaN' AS DOUBLE))`;
}
