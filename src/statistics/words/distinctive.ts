import { sum } from '../../math/sum.js';
import type { TermCount } from '../../text/term-counter.js';

export interface DistinctiveTerm extends TermCount {
  /** The z-score of its log odds in this group against all the others. */
  strength: number;
}

/** How much of the pooled counts is mixed into each side as a prior. */
const PRIOR_SHARE = 0.05;

/**
 * For each group, the terms that most set it apart: log odds with an informative Dirichlet prior
 * (Monroe, Colaresi and Quinn, 2008). Odds are taken among terms, not texts, so a group doesn't
 * own every word just because its texts are longer.
 */
export function distinctiveTerms(
  terms: readonly TermCount[],
  groups: number,
  top: number,
): DistinctiveTerm[][] {
  const totals = Array.from({ length: groups }, (_, group) =>
    terms.reduce((total, { counts }) => total + counts[group], 0),
  );
  const all = sum(totals);
  return totals.map((total, group) => {
    const strengthOf = ({ counts }: TermCount): number => {
      let pooled = 0;
      for (let each = 0; each < groups; each++) pooled += counts[each];
      const inside = counts[group] + (PRIOR_SHARE * pooled * total) / all;
      const outside = pooled * (1 + PRIOR_SHARE) - inside;
      const odds =
        Math.log(inside / (total * (1 + PRIOR_SHARE) - inside)) -
        Math.log(outside / ((all - total) * (1 + PRIOR_SHARE) - outside));
      return odds / Math.sqrt(1 / inside + 1 / outside);
    };
    return highest(terms, strengthOf, top).map((term) => ({ ...term, strength: strengthOf(term) }));
  });
}

/** The terms with the highest positive figures. Ties go by the alphabet. */
export function highest(
  terms: readonly TermCount[],
  figureOf: (term: TermCount) => number,
  top: number,
): TermCount[] {
  let best: { term: TermCount; figure: number }[] = [];
  let bar = Number.MIN_VALUE;
  const trim = (): void => {
    best = best
      .sort((a, b) => b.figure - a.figure || (a.term.term < b.term.term ? -1 : 1))
      .slice(0, top);
    if (best.length === top) bar = best.at(-1)?.figure ?? Infinity;
  };
  for (const term of terms) {
    const figure = figureOf(term);
    if (figure >= bar && figure < Infinity && best.push({ term, figure }) > 2 * top + 1000) trim();
  }
  trim();
  return best.map(({ term }) => term);
}
