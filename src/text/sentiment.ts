import { NEGATED_WORDS } from '../kernels/text/terms.js';
import { NEGATIONS } from './terms.js';
import type { Tokenizer } from './tokenizer.js';
import { WordTable } from './word-table.js';

/** Words, each with a score from -5 to 5. */
export type Polarities = [word: string, score: number][];

export interface Sentiment {
  /** The sums of the scores of each sign, both zero or more. */
  positive: number;
  negative: number;
}

const NEGATION = 100;

/** Adds up word scores. A negation turns the next three words of its clause around. */
export class SentimentScorer {
  private readonly scores: WordTable;

  constructor(polarities: Polarities, rewrite = (word: string): string => word) {
    const scores = new Map(polarities.map(([word, score]) => [rewrite(word), score]));
    for (const word of NEGATIONS) scores.set(word, NEGATION);
    this.scores = WordTable.of([...scores]);
  }

  score({ hashes, startsClause, count }: Tokenizer): Sentiment {
    let positive = 0;
    let negative = 0;
    let negated = 0;
    for (let token = 0; token < count; token++) {
      // A mask in place of a branch: clauses start too irregularly for a processor to predict.
      negated = (negated - 1) & (startsClause[token] - 1);
      const score = this.scores.get(hashes[token]);
      if (score === 0) continue;
      if (score === NEGATION) negated = NEGATED_WORDS + 1;
      else if (score > 0 !== negated > 0) positive += Math.abs(score);
      else negative += Math.abs(score);
    }
    return { positive, negative };
  }
}
