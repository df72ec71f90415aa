import { isMissing } from '../../text/lexicons/plain-words.js';
import type { InputField } from '../../common/field-names.js';
import type { Sample } from '../records.js';
import { textAt, valueAt } from '../records.js';
import type { Column } from '../records.js';
import { isLargeShare } from '../rejects.js';
import {
  isBadge,
  isCount,
  isDate,
  isFlag,
  isPair,
  isProse,
  isUnknownDate,
  isWordy,
  ratingIn,
} from './values.js';

/** How a column's sampled values fit a field. */
export interface Judgement {
  column: MappedColumn;
  /** Its values, less the missing ones. */
  texts: string[];
  /** Set if they are not such values at all, or too many are not. It says why. */
  misfit?: string;
}

const SCALES = [10, 100];
const JUDGED_ROWS = 2000;

export function textsOf(column: Column, { values }: Sample): string[] {
  return values.slice(0, JUDGED_ROWS).map((value) => textAt(value, column)?.trim() ?? '');
}

export function judge(
  field: InputField,
  given: Column,
  sample: Sample,
  starsOutOf?: number,
): Judgement {
  const present = textsOf(given, sample).filter((text) => !isMissing(text) && text !== '[]');
  const texts = field === 'date' ? present.filter((text) => !isUnknownDate(text)) : present;
  const column: MappedColumn = { ...given, type: typeOf(given, sample), isPair: false };
  const judged = (fits: (text: string) => boolean, what: string): Judgement => {
    const bad = texts.filter((text) => !fits(text));
    // Any text can be a review's, so one piece of prose is enough.
    const isMisfit =
      bad.length > 0 &&
      (bad.length === texts.length || (field !== 'text' && isLargeShare(bad.length, texts.length)));
    const share =
      bad.length === texts.length ? '' : ` in ${bad.length} of its first ${texts.length} rows`;
    return {
      column,
      texts,
      ...(isMisfit && {
        misfit: `"${given.name}" holds values like ${JSON.stringify(bad[0].slice(0, 40))}${share}, not ${what}`,
      }),
    };
  };
  switch (field) {
    case 'text':
      return judged(isProse, 'text');
    case 'stars':
      Object.assign(column, scaleOf(texts, starsOutOf));
      return judged((text) => fitsScale(text, column), `stars from 1 to ${column.outOf ?? 5}`);
    case 'helpfulVotes':
    case 'totalVotes':
    case 'unhelpfulVotes':
      column.isPair = texts.filter(isPair).length > texts.filter(isCount).length;
      if (isShare(texts))
        return { column, texts, misfit: `"${given.name}" holds shares from 0 to 1, not votes` };
      return judged(column.isPair ? isPair : isCount, 'votes');
    case 'date':
      column.isWordy = present.some(isWordy);
      return judged(isDate, 'dates');
    case 'vine':
    case 'verified':
      column.isWordy =
        field === 'verified' && texts.filter(isBadge).length > texts.filter(isFlag).length;
      return judged((text) => column.isWordy === true || isFlag(text), 'yes or no');
    default:
      return { column, texts };
  }
}

function typeOf(column: Column, sample: Sample): MappedColumn['type'] {
  const values = sample.values
    .map((value) => valueAt(value, column))
    .filter((value) => value !== null);
  const isNumber = (value: unknown): boolean => typeof value === 'number';
  if (values.length === 0) return 'text';
  if (values.every(isNumber)) return 'number';
  return values.every((value) => Array.isArray(value) && value.every(isNumber))
    ? 'numbers'
    : 'text';
}

function isShare(texts: string[]): boolean {
  const numbers = texts.map((text) => Number(text.replace(',', '.')));
  return (
    numbers.every((number) => number >= 0 && number <= 1) &&
    numbers.filter((number) => number % 1 > 0).length > 1
  );
}

/** A stray 7 or a lone 0 is dirt. Several are the file's own way. */
function scaleOf(texts: string[], given?: number): Pick<MappedColumn, 'outOf' | 'isZeroMissing'> {
  const bare = texts
    .map(ratingIn)
    .flatMap((rating) => (rating && !rating.outOf ? rating.value : []));
  const above = (limit: number): number => bare.filter((value) => value > limit).length;
  const isBeyondFive =
    above(5) >= Math.max(2, bare.length / 4) || isLargeShare(above(5), bare.length);
  // TripAdvisor counts bubbles in tens.
  const isInTens = bare.every((value) => value % 10 === 0 && value <= 50) && above(10) > 0;
  const detected = isInTens ? 50 : SCALES.find((scale) => above(scale) <= bare.length / 50);
  return {
    outOf: given ?? (isBeyondFive ? detected : undefined),
    isZeroMissing: bare.filter((value) => value === 0).length > 1,
  };
}

function fitsScale(text: string, { outOf = 5, isZeroMissing }: MappedColumn): boolean {
  const rating = ratingIn(text);
  if (!rating || rating.value === 0) return rating !== undefined && isZeroMissing === true;
  const scale = rating.outOf ?? outOf;
  return rating.value <= scale && rating.value >= (scale === 5 ? 1 : 0);
}

export interface MappedColumn extends Column {
  /** What the sampled values are: all numbers, all lists of numbers, or anything else. */
  type: 'number' | 'numbers' | 'text';
  /** Holds helpful and total votes together, as in [2, 3]. */
  isPair: boolean;
  /** Its dates have names of months, or its flags are badges such as "Verified Purchase". */
  isWordy?: boolean;
  /** For stars: the best rating, if it is not 5, and whether 0 stands for none. */
  outOf?: number;
  isZeroMissing?: boolean;
}
