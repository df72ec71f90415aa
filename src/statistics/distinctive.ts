import { sum } from '../sum.js';
import type { TermCount } from '../text/term-counter.js';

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
  return totals.map((total, group) =>
    terms
      .map((term) => {
        const pooled = sum(term.counts);
        const inside = term.counts[group] + (PRIOR_SHARE * pooled * total) / all;
        const outside = pooled * (1 + PRIOR_SHARE) - inside;
        const odds =
          Math.log(inside / (total * (1 + PRIOR_SHARE) - inside)) -
          Math.log(outside / ((all - total) * (1 + PRIOR_SHARE) - outside));
        return { ...term, strength: odds / Math.sqrt(1 / inside + 1 / outside) };
      })
      .filter(({ strength }) => strength > 0 && strength < Infinity)
      .sort((a, b) => b.strength - a.strength || (a.term < b.term ? -1 : 1))
      .slice(0, top),
  );
}
