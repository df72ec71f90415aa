// Whether a sampled text can be each kind of value. The SQL that reads them has the same patterns.
import { NO_WORDS, YES_WORDS } from '../../text/lexicons/plain-words.js';
import * as spellings from './spellings.js';
import {
  DAY_MONTH_YEAR,
  EAST_ASIAN_DATE,
  MONTH_YEAR,
  monthsByName,
  NUMERIC_MONTH_YEAR,
  YEAR_MONTH,
} from './months.js';

const compiled = new Map<string, RegExp>();

function match(pattern: string, text: string): (string | undefined)[] | null {
  const expression = compiled.get(pattern) ?? new RegExp(pattern, 'u');
  compiled.set(pattern, expression);
  return expression.exec(text.toLowerCase());
}

const has = (pattern: string, text: string): boolean => match(pattern, text) !== null;

export const isWordy = (text: string): boolean => /\p{L}{3}|[年년前]/u.test(text);
export const isProse = (text: string): boolean =>
  !/^([-\d.,]*|\{["'].*\}|\[[{\d].*\]|\[\])$/.test(text);
export const isFlag = (text: string): boolean =>
  [...YES_WORDS, ...NO_WORDS].includes(text.toLowerCase());
export const isBadge = (text: string): boolean => has(spellings.VERIFIED, text);

export function isCount(text: string): boolean {
  if (/^\d+([.,]0+)?$|^\d(\.\d+)?e\+?\d+$/i.test(text)) return true;
  const { GROUPED_COUNT, THOUSANDS, ONE_PERSON, NO_VOTES, VOTE_WORD, COUNT_PHRASE } = spellings;
  return (
    [GROUPED_COUNT, THOUSANDS, ONE_PERSON, NO_VOTES].some((pattern) => has(pattern, text)) ||
    (has(VOTE_WORD, text) && has(COUNT_PHRASE, text))
  );
}

/** A count in digits, for comparing columns. As in the SQL, 1.204 is grouped and 1.000 is one. */
export function countIn(text: string): number {
  const whole = text.replace(/([.,]0{1,2}|\.000)$/, '');
  return Number(has(spellings.GROUPED_COUNT, whole) ? whole.replace(/\D/g, '') : whole);
}

export function isPair(text: string): boolean {
  return (
    (has(spellings.VOTE_PAIR, text) && !has(spellings.GROUPED_COUNT, text)) ||
    has(spellings.PAIR_PHRASE, text)
  );
}

/** A rating as it is written, with its scale if that is written too. */
export function ratingIn(text: string): { value: number; outOf?: number } | undefined {
  const found = match(spellings.STARS, text) ?? match(spellings.STARS_AFTER_SCALE, text);
  const value = Number(found?.[1]?.replace(',', '.') ?? text);
  return Number.isNaN(value)
    ? undefined
    : { value, outOf: found?.[2] ? Number(found[2]) : undefined };
}

const PLAIN_DATE = String.raw`^(\d{5}|\d{8,19})([.,]\d+)?$|^\d\.\d+e\+?\d+$|^\d{4}[-/.]\d\d?[-/.]\d\d?|^\d\d? \d\d?, \d{4}$`;
const ENGLISH_MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\\.?';
const ENGLISH_DATE = `\\d\\w{0,2}\\.?[ -]${ENGLISH_MONTH}[ ,-]+\\d\\d|\\b${ENGLISH_MONTH} +\\d.*\\d{4}`;

export function isDate(text: string): boolean {
  const patterns = [
    PLAIN_DATE,
    spellings.NUMERIC_DATE.replace('T', 't'),
    ENGLISH_DATE,
    YEAR_MONTH,
    NUMERIC_MONTH_YEAR,
    EAST_ASIAN_DATE,
  ];
  if (patterns.some((pattern) => has(pattern, text))) return true;
  const month = match(DAY_MONTH_YEAR, text)?.[2] ?? match(MONTH_YEAR, text)?.[1];
  return month !== undefined && monthsByName().has(month);
}

/** "2 months ago" names no day, and SNAP writes -1 for an unknown time. */
export function isUnknownDate(text: string): boolean {
  return /^(0|-1|nat)$/i.test(text) || (has(spellings.RELATIVE_DATE, text) && !isDate(text));
}

/** Enough of a date to tell whether two columns agree, or whether one is a single moment. */
export function roughDate(text: string): { year: number; day: string } {
  const number = Number(text);
  const time = number < 1e8 ? NaN : number * 10 ** (13 - Math.max(10, text.split('.')[0].length));
  const day =
    time < 8e12 ? new Date(time).toISOString().slice(0, 10) : text.replace(/[ T]\d\d?:.*/, '');
  return { year: Number(/(19|20)\d\d/.exec(day)?.[0]), day };
}
