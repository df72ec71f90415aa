import { emptyFacts, setFacts } from '../features/facts.js';
import { parseLines, toLines } from '../json-lines.js';
import { bucketOf } from '../model/buckets.js';
import type { Score, ScoreOptions } from '../model/model.js';
import type { Scorer } from '../model/scorer.js';
import { unpackReviews } from '../reviews/packed-chunk.js';
import type {
  PackedChunk,
  PackedReview,
  PackedRows,
  ReviewBytes,
} from '../reviews/packed-chunk.js';
import { textOf } from '../text/utf8.js';
import { toRankable } from './ranker.js';
import type { Rankable } from './ranker.js';

export interface ChunkOptions extends ScoreOptions {
  /** Add the start of each review's text, for a table. */
  excerpts?: boolean;
  /** For `judge`: also give the rows as JSON Lines. */
  listsRows?: boolean;
}

/** A score beside the votes that the review really got. */
export interface Prediction extends Score {
  /** The review's true bucket and its name; null where the model's buckets don't apply. */
  actual: number | null;
  actualLabel: string | null;
  helpfulVotes: number;
  totalVotes: number | null;
}

/** The labelled rows of a chunk, column by column. */
export interface Judged {
  probabilities: number[];
  labels: number[];
  votes: number[];
  gains: number[];
  scores: number[];
  products: number[];
  days: number[];
  lengths: number[];
}

const EXCERPT_CHARS = 120;

function scored(
  scorer: Scorer,
  reviews: ReviewBytes[],
  options: ChunkOptions,
): (Score & { excerpt?: string })[] {
  for (const review of reviews) review.id ??= String(review.row);
  const scores = scorer.scoreSound(reviews, options);
  return options.excerpts
    ? scores.map((score, at) => ({
        ...score,
        excerpt: textOf(reviews[at].text).slice(0, EXCERPT_CHARS),
      }))
    : scores;
}

/** What can be done with a chunk of packed reviews, on this thread or another. */
const CHUNK_TASKS = {
  score(scorer: Scorer, chunk: PackedChunk, options: ChunkOptions): string {
    return toLines(scored(scorer, unpackReviews(chunk), options));
  },

  rank(scorer: Scorer, chunk: PackedRows, options: ChunkOptions): Rankable[] {
    const reviews = parseLines<PackedReview>(chunk.rows);
    return scored(scorer, reviews, options).map((score, at) => toRankable(reviews[at], score));
  },

  judge(
    scorer: Scorer,
    chunk: PackedRows,
    options: ChunkOptions,
  ): { columns: Judged; lines: string } {
    const { labelling } = scorer.pipeline;
    const all = parseLines<PackedReview & { hasTotals: boolean }>(chunk.rows);
    const bucketIn = ({ helpfulVotes = null, totalVotes = null }: PackedReview): number =>
      bucketOf(labelling, helpfulVotes, totalVotes);
    const reviews = all.filter((review) => !review.hasTotals || bucketIn(review) >= 0);
    const rows = scored(scorer, reviews, options).map((score, at): Prediction => {
      const { helpfulVotes, totalVotes = null } = reviews[at];
      const actual = bucketIn(reviews[at]);
      return {
        ...score,
        actual: actual < 0 ? null : actual,
        actualLabel: actual < 0 ? null : scorer.info.buckets[actual].label,
        helpfulVotes: helpfulVotes ?? 0,
        totalVotes,
      };
    });
    const facts = emptyFacts(rows.length);
    reviews.forEach(({ productId, date }, at) => setFacts(facts, at, { productId, date }));
    const totalOf = (row: Prediction): number | null =>
      labelling.kind === 'ratio' ? row.totalVotes : null;
    const columns = {
      probabilities: rows.flatMap(({ probabilities }) => probabilities),
      labels: rows.map(({ actual }) => actual ?? -1),
      votes: rows.map((row) => totalOf(row) ?? row.helpfulVotes),
      gains: rows.map((row) => row.helpfulVotes / (totalOf(row) ?? 1)),
      scores: rows.map(({ score }) => score),
      products: [...facts.product],
      days: [...facts.day],
      lengths: reviews.map(({ text }) => text.length),
    };
    return { columns, lines: options.listsRows ? toLines(rows) : '' };
  },
};

export type ChunkTask = keyof typeof CHUNK_TASKS;
export type ChunkFor<Task extends ChunkTask> = Parameters<(typeof CHUNK_TASKS)[Task]>[1];
export type ChunkResult<Task extends ChunkTask> = ReturnType<(typeof CHUNK_TASKS)[Task]>;

export function runChunkTask<Task extends ChunkTask>(
  task: Task,
  scorer: Scorer,
  chunk: ChunkFor<Task>,
  options: ChunkOptions,
): ChunkResult<Task> {
  return CHUNK_TASKS[task](scorer, chunk as PackedRows, options) as ChunkResult<Task>;
}
