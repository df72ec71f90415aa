import { NEGATING } from '../kernels/text/lexicon.js';
import { NEGATIONS } from './terms.js';
import type { Tokens } from './tokenizer.js';
import { WordList } from './word-list.js';

/** Words, each with a score from -5 to 5. */
export type Polarities = [word: string, score: number][];

export interface Sentiment {
  /** The sums of the scores of each sign, both zero or more. */
  positive: number;
  negative: number;
}

/** Adds up word scores. A negation turns the next three words of its clause around. */
export class SentimentScorer {
  private readonly scores: WordList;

  constructor(polarities: Polarities, rewrite = (word: string): string => word) {
    const scores = new Map(polarities.map(([word, score]) => [rewrite(word), score]));
    for (const word of NEGATIONS) scores.set(word, NEGATING);
    this.scores = new WordList(scores);
  }

  score(tokens: Tokens): Sentiment {
    const { 0: positive, 1: negative } = this.scores.sumScores(tokens);
    return { positive, negative };
  }
}
