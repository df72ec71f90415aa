import { NEGATED_WORDS, NEGATIONS } from './terms.js';
import type { Tokenizer } from './tokenizer.js';
import { wordTable } from './word-table.js';
import type { WordTable } from './word-table.js';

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
    this.scores = wordTable([...scores]);
  }

  score(tokens: Tokenizer): Sentiment {
    const sentiment = { positive: 0, negative: 0 };
    let negated = 0;
    for (let token = 0; token < tokens.count; token++) {
      if (tokens.startsClause[token] === 1) negated = 0;
      const score = this.scores(tokens.hashes[token]);
      if (score === NEGATION) negated = NEGATED_WORDS + 1;
      else if (score !== 0)
        sentiment[score > 0 !== negated > 0 ? 'positive' : 'negative'] += Math.abs(score);
      negated--;
    }
    return sentiment;
  }
}
