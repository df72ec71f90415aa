import { combine } from '../../math/murmur.js';
import type { WordTable } from '../../math/word-table.js';
import { terms as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';

/** The kinds of word in a table. */
export const [STOP_WORD, NEGATION] = [1, 2];
/** A negation reaches this many words, within its clause. */
export const NEGATED_WORDS = 3;
const [NEGATED_SALT, TITLE_SALT] = [1, 2];

export interface TermKernel {
  words: Int32Array;
  startsClause: Uint8Array;
  terms: Int32Array;
  /** Returns the number of terms. A title's come twice: as in a body, and as the title's own. */
  hashTerms(words: number, isTitle: number): number;
}

export interface FoundTerm {
  hash: number;
  /** The positions of its first and last words, and of any between. */
  words: number[];
  isNegated: boolean;
}

/** Turns the hashes of words into those of words and phrases. */
export function termKernel(size: number, table: WordTable, ngrams: number): TermKernel {
  const layout = {
    words: ['i32', size],
    startsClause: ['u8', size],
    terms: ['i32', 2 * ngrams * size],
    kinds: ['i8', size],
    ...table.layout,
    ngrams,
  } as const;
  const kernel = startKernel(binary, layout, ({ words, startsClause, terms }) => ({
    hashTerms(count: number, isTitle: number): number {
      const found = findTerms(words.subarray(0, count), startsClause, table, ngrams, isTitle === 1);
      terms.set(found.map(({ hash }) => hash));
      return found.length;
    },
  }));
  return table.copyTo(kernel);
}

/** The definition of a text's terms. A phrase skips stop words, and stays within its clause. */
export function findTerms(
  hashes: Int32Array,
  startsClause: Uint8Array,
  kinds: WordTable,
  ngrams: number,
  isTitle: boolean,
): FoundTerm[] {
  const found: FoundTerm[] = [];
  let clause: number[] = [];
  let negated = 0;
  hashes.forEach((word, at) => {
    if (startsClause[at]) [clause, negated] = [[], 0];
    if (kinds.get(word) === STOP_WORD) return;
    const isNegated = negated > 0;
    found.push({ hash: isNegated ? combine(word, NEGATED_SALT) : word, words: [at], isNegated });
    negated = kinds.get(word) === NEGATION ? NEGATED_WORDS : negated - 1;
    clause.push(at);
    for (let length = 2; length <= Math.min(ngrams, clause.length); length++) {
      const words = clause.slice(-length);
      found.push({
        hash: words.map((each) => hashes[each]).reduce(combine),
        words,
        isNegated: false,
      });
    }
  });
  const asTitle = (term: FoundTerm): FoundTerm => ({
    ...term,
    hash: combine(term.hash, TITLE_SALT),
  });
  return isTitle ? [...found, ...found.map(asTitle)] : found;
}
