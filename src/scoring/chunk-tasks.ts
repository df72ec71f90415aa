import type { Unpacked } from '../engine/row-chunk.js';
import { findMistakes } from '../evaluation/mistakes.js';
import type { Mistake } from '../evaluation/mistakes.js';
import { emptyFacts, setFacts } from '../features/facts.js';
import { toLines } from '../common/json-lines.js';
import { outcomeOf } from '../model/buckets.js';
import { keyOfText } from '../model/fingerprint.js';
import type { NewReview, Score, ScoreOptions } from '../model/model.js';
import type { Scorer } from '../model/scorer.js';
import { extraField, ownField } from '../reviews/fields/extras.js';
import type { ExtraField, OwnField } from '../reviews/fields/extras.js';
import type { Review } from '../common/review.js';
import { excerptOf } from '../text/excerpt.js';
import { cleanMarkup } from '../text/markup.js';
import { textOf, Utf8Buffer } from '../text/utf8.js';
import { toRankable } from './ranker.js';
import type { Rankable, RankOrder } from './ranker.js';

export type ChunkReview = Unpacked<Review & Pick<NewReview, 'columns'>>;

export interface ChunkOptions extends ScoreOptions {
  /** Add the start of each review's text, for a table. */
  excerpts?: boolean;
  /** For `judge`: also give the rows as JSON Lines. */
  listsRows?: boolean;
  /** For `rank`. */
  by?: RankOrder;
  texts?: boolean;
}

/** A score beside the votes that the review really got. */
export interface Prediction extends Score {
  /** The review's true bucket and its name; null where the model's buckets don't apply. */
  actual: number | null;
  actualLabel: string | null;
  helpfulVotes: number;
  totalVotes: number | null;
  /** For a target that is a number: the review's own. */
  actualValue?: number;
}

/** A review with its label, as `evaluate` asks for it. */
type LabelledReview = ChunkReview & {
  bucket: number | null;
  measure: number | null;
  /** Set where it has no bucket of the model's, but has upvotes to compare with. */
  isUpvoted: boolean;
} & Record<ExtraField, number | null>;

/** The labelled rows of a chunk, column by column. */
export interface Judged {
  probabilities: number[];
  labels: number[];
  votes: number[];
  gains: number[];
  ratios: number[];
  scores: number[];
  /** The usefulness, where the model gives one. */
  usefulness: number[];
  actualFlags: number[];
  flagProbabilities: number[];
  products: number[];
  days: number[];
  lengths: number[];
  /** Of the texts, as in a fingerprint. */
  keys: number[];
}

const EXCERPT_CHARS = 120;
const utf8 = new Utf8Buffer();

function scored(
  scorer: Scorer,
  reviews: ChunkReview[],
  options: ChunkOptions,
): (Score & { excerpt?: string })[] {
  const { columns } = scorer.info;
  for (const review of reviews) {
    review.id ??= String(review.row);
    if (columns)
      review.columns ??= Object.fromEntries(
        columns.map((name, at) => [
          name,
          (review as Partial<Record<OwnField, unknown>>)[ownField(at)],
        ]),
      );
  }
  const scores = scorer.scoreSound(reviews, options);
  return options.excerpts
    ? scores.map((score, at) => ({
        ...score,
        excerpt: textOf(reviews[at].text).slice(0, EXCERPT_CHARS),
      }))
    : scores;
}

/** What can be done with a chunk of reviews, on this thread or another. */
const CHUNK_TASKS = {
  score(scorer: Scorer, reviews: ChunkReview[], options: ChunkOptions): string {
    return toLines(scored(scorer, reviews, options));
  },

  rank(scorer: Scorer, reviews: ChunkReview[], options: ChunkOptions): Rankable[] {
    return scored(scorer, reviews, options).map((score, at) =>
      toRankable(
        { ...reviews[at], text: textOf(reviews[at].text) },
        score,
        options.by ?? 'votes',
        options.texts,
      ),
    );
  },

  judge(
    scorer: Scorer,
    given: ChunkReview[],
    options: ChunkOptions,
  ): { columns: Judged; mistakes: Mistake[]; lines: string } {
    const { labelling } = scorer.pipeline;
    const reviews = (given as LabelledReview[]).filter(
      ({ bucket, isUpvoted }) => bucket !== null || isUpvoted,
    );
    const rows = scored(scorer, reviews, options).map((score, at): Prediction => {
      const { bucket, measure, helpfulVotes, totalVotes = null } = reviews[at];
      return {
        ...score,
        actual: bucket,
        actualLabel: bucket === null ? null : scorer.info.buckets[bucket].label,
        helpfulVotes: helpfulVotes ?? 0,
        totalVotes,
        ...(labelling.kind === 'number' && { actualValue: measure ?? NaN }),
      };
    });
    const facts = emptyFacts(rows.length);
    reviews.forEach(({ productId, date }, at) => setFacts(facts, at, { productId, date }));
    const outcome = outcomeOf(labelling);
    const flags = labelling.flags ?? [];
    const columns = {
      probabilities: rows.flatMap(({ probabilities }) => probabilities),
      labels: rows.map(({ actual }) => actual ?? -1),
      votes: rows.map(
        (row) => (labelling.kind === 'ratio' ? row.totalVotes : null) ?? row.helpfulVotes,
      ),
      gains: reviews.map(({ measure, helpfulVotes }) => measure ?? helpfulVotes ?? 0),
      ratios: reviews.map(({ bucket, measure }) => outcome(bucket ?? 0, measure ?? 0)),
      scores: rows.map(({ score }) => score),
      usefulness: rows.flatMap(({ usefulness }) => usefulness ?? []),
      actualFlags: reviews.flatMap((review) =>
        flags.map((_, at) => review[extraField(at + 1)] ?? NaN),
      ),
      flagProbabilities: rows.flatMap((row) => flags.map((flag) => row.flags?.[flag] ?? NaN)),
      products: [...facts.product],
      days: [...facts.day],
      lengths: reviews.map(({ text }) => textOf(text).length),
      keys: reviews.map(({ text }) =>
        keyOfText(typeof text === 'string' ? utf8.encode(text) : text),
      ),
    };
    const classes = scorer.info.buckets.length;
    const mistakes = findMistakes({
      ...columns,
      classes,
      probabilities: Float64Array.from(columns.probabilities),
    }).map(({ row, ...mistake }) => ({
      ...mistake,
      excerpt: excerptOf(cleanMarkup(textOf(reviews[row].text))),
    }));
    return { columns, mistakes, lines: options.listsRows ? toLines(rows) : '' };
  },
};

export type ChunkTask = keyof typeof CHUNK_TASKS;
export type ChunkResult<Task extends ChunkTask> = ReturnType<(typeof CHUNK_TASKS)[Task]>;

export function runChunkTask<Task extends ChunkTask>(
  task: Task,
  scorer: Scorer,
  reviews: ChunkReview[],
  options: ChunkOptions,
): ChunkResult<Task> {
  return CHUNK_TASKS[task](scorer, reviews, options) as ChunkResult<Task>;
}
