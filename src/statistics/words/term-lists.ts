import { sum } from '../../math/sum.js';
import { isFunctionWord } from '../../text/lexicons/function-words.js';
import type { TermCount } from '../../text/term-counter.js';
import { NEGATIONS } from '../../text/terms.js';
import { distinctiveTerms, highest } from './distinctive.js';

export interface TermUses {
  term: string;
  uses: number;
}

/** `strength` is the z-score of a term's log odds in its group against the others. */
export type StrongTerm = TermUses & { strength: number };

export interface Frequent {
  reviews: number;
  words: TermUses[];
  phrases: TermUses[];
}

export const FEWEST_USES_TO_SET_APART = 5;

function byUses(
  terms: TermCount[],
  usesOf: (counts: number[]) => number,
  top = Infinity,
): TermUses[] {
  return highest(terms, ({ counts }) => usesOf(counts), top).map(({ term, counts }) => ({
    term,
    uses: usesOf(counts),
  }));
}

export function commonest(
  terms: TermCount[],
  usesOf: (counts: number[]) => number,
  top: number,
): Omit<Frequent, 'reviews'> {
  const [words, phrases] = [false, true].map((isPhrase) =>
    byUses(
      terms.filter((each) => each.isPhrase === isPhrase),
      usesOf,
      top,
    ),
  );
  return { words, phrases };
}

/** For each of `groups` counts from the `first`: the terms that set it apart from the others. */
export function settingApart(
  terms: TermCount[],
  first: number,
  groups: number,
  top: number,
): StrongTerm[][] {
  const own =
    first === 0 ? terms : terms.map((each) => ({ ...each, counts: each.counts.slice(first) }));
  return distinctiveTerms(own, groups, top).map((list, group) =>
    list.map(({ term, counts, strength }) => ({ term, uses: counts[group], strength })),
  );
}

/** Whether a term says something by itself, as "stopped working" and "not worth" do, and "it's" and "2" don't. */
export function saysSomething({ term }: TermCount): boolean {
  const words = term.split(' ');
  return words.every(
    (word, at) =>
      (!isFunctionWord(word) && /\p{L}/u.test(word) && !/^[a-z]$/.test(word)) ||
      (at === 0 && words.length > 1 && NEGATIONS.includes(word)),
  );
}

/** A phrase goes with either of its words, except that it may open with a negation. */
export function withoutExtremes(
  terms: TermCount[],
  groups: number,
  dropCommon: number,
  dropRare: number,
): TermCount[] {
  if (dropCommon + dropRare === 0) return terms;
  const ranked = byUses(
    terms.filter(({ isPhrase }) => !isPhrase),
    (counts) => sum(counts.slice(0, groups)),
  );
  const extremes = [
    ...ranked.slice(0, dropCommon),
    ...ranked.slice(Math.max(0, ranked.length - dropRare)),
  ];
  const dropped = new Set(extremes.map(({ term }) => term));
  return terms.filter(({ term, isPhrase }) =>
    term
      .split(' ')
      .every(
        (word, at) => !dropped.has(word) || (isPhrase && at === 0 && NEGATIONS.includes(word)),
      ),
  );
}
