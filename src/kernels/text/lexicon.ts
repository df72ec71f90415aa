import type { WordTable } from '../../math/word-table.js';
import { lexicon as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';
import { NEGATED_WORDS } from './terms.js';

/** In place of a word's score. */
export const NEGATING = 100;

export interface LexiconKernel {
  words: Int32Array;
  startsClause: Uint8Array;
  /** After `sumScores`: the sum of the scores of each sign, both zero or more. */
  sums: Int32Array;
  /** A negation turns the next few words of its clause around. */
  sumScores(count: number): void;
  /** Cuts the listed words out, so that no clause spans one, and counts the rest. A negation opens a clause. */
  dropListed(count: number): number;
}

/** Looks a text's words up in a table. */
export function lexiconKernel(size: number, table: WordTable): LexiconKernel {
  const layout = {
    words: ['i32', size],
    startsClause: ['u8', size],
    found: ['i8', size],
    sums: ['i32', 2],
    ...table.layout,
  } as const;
  const kernel = startKernel(binary, layout, ({ words, startsClause, sums }) => ({
    sumScores(count: number): void {
      sums.fill(0);
      for (let at = 0, negated = 0; at < count; at++, negated--) {
        const score = table.get(words[at]);
        if (startsClause[at]) negated = 0;
        if (score === NEGATING) negated = NEGATED_WORDS + 1;
        else sums[Number(score > 0 === negated > 0)] += Math.abs(score);
      }
    },
    dropListed(count: number): number {
      let [kept, followsGap] = [0, false];
      for (let at = 0; at < count; at++) {
        const listed = table.get(words[at]);
        startsClause[kept] = Number(startsClause[at] === 1 || followsGap || listed !== 0);
        followsGap = listed !== 0 && listed !== NEGATING;
        if (!followsGap) words[kept++] = words[at];
      }
      return kept;
    },
  }));
  return table.copyTo(kernel);
}
