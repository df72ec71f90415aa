import { meaningOf, plainName } from '../../common/field-names.js';
import type { InputField, Meaning } from '../../common/field-names.js';
import type { Sample } from '../records.js';
import type { Column } from '../records.js';
import { judge, textsOf } from './judge.js';
import type { Judgement } from './judge.js';
import { countIn, roughDate } from './values.js';

/** A column that may be a field. A guess goes by a part of its name, and is dropped in silence. */
export interface Candidate extends Judgement, Meaning {
  isGuess: boolean;
}

const GUESS = 500;
const ENOUGH_ROWS = 5;
const SOME_DATE = /date|posted|published|created/;
const ANOTHER_DATE =
  /scrap|crawl|fetch|updat|modif|edit|seen|stay|experience|travel|visit|repl|respon|birth|order|join|user|product|releas/;
const AGAINST = /neg|down|dis|unhelp|not|no$/;
const OF_VOTES = /vote|helpful|feedback|useful|like|thumb/;

/** The columns that each field may be in, best first. */
export function candidatesIn(sample: Sample, starsOutOf?: number): Candidate[] {
  const meaningAmong = meaningsAmong(sample.columns);
  const text = sample.columns.find(({ name }) => meaningAmong(name)?.field === 'text');
  const candidates = sample.columns.flatMap((column): Candidate[] => {
    let meaning = meaningAmong(column.name);
    if (
      meaning?.field === 'id' &&
      plainName(column.name) === 'id' &&
      text &&
      isShared(column, text, sample)
    )
      meaning = { field: 'productId', rank: GUESS - 1 };
    return meaning
      ? [
          {
            ...meaning,
            ...judge(meaning.field, column, sample, starsOutOf),
            isGuess: meaning.rank >= GUESS,
          },
        ]
      : [];
  });
  const order = new Map(candidates.map((each) => [each, each.rank + 1000 * drawbackOf(each)]));
  return [
    ...confirmedTrio(sample),
    ...candidates.sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0)),
  ];
}

/** Where the review's own columns have a prefix, as in "reviews.text", the bare ones are the product's. */
function meaningsAmong(columns: Column[]): (name: string) => Meaning | undefined {
  const isPrefixed = (name: string): boolean => /^reviews?[./]/i.test(name);
  const hasPrefix = columns.some(
    ({ name }) => isPrefixed(name) && ['text', 'title'].includes(meaningOf(name)?.field ?? ''),
  );
  return (name) => {
    const meaning = meaningOf(
      hasPrefix && /^(id|title|name)$/i.test(name) ? `product_${name}` : name,
    );
    if (meaning)
      return hasPrefix && isPrefixed(name)
        ? { ...meaning, rank: (meaning.rank % 100) - 100 }
        : meaning;
    const plain = plainName(name);
    return SOME_DATE.test(plain) && !ANOTHER_DATE.test(plain)
      ? { field: 'date', rank: GUESS }
      : undefined;
  };
}

/** Whether different reviews have the same value, which a review's own id would not. */
function isShared(column: Column, text: Column, sample: Sample): boolean {
  const [ids, texts] = [textsOf(column, sample), textsOf(text, sample)];
  const reviews = new Set(ids.flatMap((id, row) => (id === '' ? [] : `${id} ${texts[row]}`))).size;
  return reviews >= ENOUGH_ROWS && new Set(ids).size < 0.7 * reviews;
}

/** One value throughout is the scrape's time or the product's rating, where there is a choice. */
export function isConstant({ field, texts }: Candidate): boolean {
  const keyOf = field === 'date' ? (text: string) => roughDate(text).day : String;
  return (
    (field === 'date' || field === 'stars') &&
    texts.length >= ENOUGH_ROWS &&
    new Set(texts.map(keyOf)).size <= 1 + Number(field === 'date' && texts.length > 50)
  );
}

function drawbackOf(candidate: Candidate): number {
  return candidate.texts.length === 0 ? 2 : Number(isConstant(candidate));
}

/** Columns in which positive + negative = total on every row are the votes, whatever their names. */
function confirmedTrio(sample: Sample): Candidate[] {
  const opposed = sample.columns.filter(({ name }) => AGAINST.test(plainName(name)));
  const counts = (opposed.length === 0 ? [] : sample.columns)
    .map((column) => ({ column, numbers: textsOf(column, sample).map(countIn) }))
    .filter(({ numbers }) => numbers.every(Number.isInteger) && numbers.filter(Boolean).length > 1);
  for (const against of counts.filter(({ column }) => opposed.includes(column))) {
    for (const inFavour of counts.filter((each) => each !== against)) {
      const total = counts.find(({ numbers }) =>
        numbers.every((sum, row) => sum === inFavour.numbers[row] + against.numbers[row]),
      );
      if (
        !total ||
        ![against, inFavour, total].some(({ column }) => OF_VOTES.test(plainName(column.name)))
      )
        continue;
      const trio = { helpfulVotes: inFavour, unhelpfulVotes: against, totalVotes: total };
      return Object.entries(trio).map(([name, { column }]) => {
        const field = name as InputField;
        return { field, rank: 0, isGuess: false, ...judge(field, column, sample) };
      });
    }
  }
  return [];
}

/** Whether two columns for one field tell different stories, as a time and its spelling don't. */
export function disagree(
  { field, column: first }: Candidate,
  { column: second }: Candidate,
  sample: Sample,
): boolean {
  const keyOf = (text: string): unknown =>
    field === 'date' ? roughDate(text).year : countIn(text) || parseFloat(text) || text;
  const [ones, others] = [first, second].map((column) => textsOf(column, sample));
  const differing = ones.filter(
    (text, row) => text !== '' && others[row] !== '' && !Object.is(keyOf(text), keyOf(others[row])),
  );
  return differing.length > ones.length / 10;
}
