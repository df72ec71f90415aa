import { unpackRows } from '../engine/row-chunk.js';
import type { RowChunk } from '../engine/row-chunk.js';
import { loadPolarities } from '../text/polarity-lexicon.js';
import { SentimentScorer } from '../text/sentiment.js';
import { TermCounter } from '../text/term-counter.js';
import type { CountedTerms } from '../text/term-counter.js';

/** The rating groups, and then the reviews with no rating. */
export const GROUPS = 4;

export interface WordsRow {
  stars: number | null;
  /** Its group. */
  rating: number;
  isRepeat?: boolean;
}

export interface Mood {
  reviews: number;
  /** The sum of the reviews' polarities. */
  polarity: number;
  /** Reviews that lean each way. */
  positive: number;
  negative: number;
}

export interface WordCounts {
  terms: CountedTerms;
  /** By group. */
  reviews: number[];
  /** By stars. */
  moods: Mood[];
}

export const noMoods = (): Mood[] =>
  Array.from({ length: 5 }, () => ({ reviews: 0, polarity: 0, positive: 0, negative: 0 }));

/** Counts the words of some chunks at a time. Each thread of a job has one. */
export class ChunkCounter {
  private constructor(
    private readonly counter: TermCounter,
    private readonly scorer: SentimentScorer,
  ) {}

  static async create(stopWords: string[]): Promise<ChunkCounter> {
    return new ChunkCounter(
      new TermCounter({ groups: GROUPS, stopWords }),
      new SentimentScorer(await loadPolarities()),
    );
  }

  count(chunks: RowChunk[]): WordCounts {
    const { counter, scorer } = this;
    const [reviews, moods] = [new Array<number>(GROUPS).fill(0), noMoods()];
    for (const { text, stars, rating: group, isRepeat } of chunks.flatMap(unpackRows<WordsRow>)) {
      if (isRepeat) continue;
      reviews[group]++;
      counter.add(text, group);
      if (stars === null) continue;
      const { positive, negative } = scorer.score(counter.tokenizer);
      const mood = moods[stars - 1];
      mood.reviews++;
      mood.polarity += (positive - negative) / (positive + negative || 1);
      mood.positive += Number(positive > negative);
      mood.negative += Number(negative > positive);
    }
    return { terms: counter.drain(), reviews, moods };
  }
}
