import { countRows, rowsOf } from '../engine/engine.js';
import type { Engine } from '../engine/engine.js';
import { HelpfulError } from '../common/errors.js';
import { bucketsOf } from '../model/buckets.js';
import type { LabelKind, Labelling } from '../model/buckets.js';
import { sum } from '../math/sum.js';
import type { SamplingSettings } from '../recipes/schema.js';

/** The fold of a row that is never tested. Tested rows have folds from 0. */
export const TRAINING = -1;

/** The fold of a row that plays no part. */
export const LEFT_OUT = -2;
const FOLDS = 5;

export function weighsTestRows({ testOn, balance }: SamplingSettings): boolean {
  return testOn === 'all' && balance !== 'cut' && balance !== 'none';
}

/** One test set of a few reviews can tell nothing apart, so each is tested in its turn instead. */
export async function withFolds(
  engine: Engine,
  labelled: string,
  sampling: SamplingSettings,
  hasTestFiles: boolean,
): Promise<SamplingSettings> {
  const { folds, foldsUnder, splitBy } = sampling;
  if (folds || foldsUnder === 0 || splitBy !== 'random' || hasTestFiles) return sampling;
  return (await countRows(engine, labelled)) < foldsUnder
    ? { ...sampling, folds: FOLDS }
    : sampling;
}

/** The labelled rows of one bucket on one side of a split by product or time. */
interface Stratum {
  side: number;
  bucket: number;
  total: number;
}

export interface SplitRequest {
  /** A query for the labelled rows. */
  labelled: string;
  labelling: Labelling;
  sampling: SamplingSettings;
  seed: number;
  /** Every row is for training, as the test rows come from other files. */
  isTrainingOnly: boolean;
}

/**
 * Samples and splits within each bucket. Returns a query for the chosen rows' `position`,
 * `bucket`, `measure`, votes, `sortKey`, `repeatKey` and `fold`, and the size of each bucket before sampling.
 */
export async function splitRows(
  engine: Engine,
  request: SplitRequest,
): Promise<{ chosen: string; bucketRows: number[] }> {
  const { labelled, labelling, sampling, isTrainingOnly } = request;
  const isRandom = sampling.splitBy === 'random' || isTrainingOnly;
  const sided = isRandom
    ? `SELECT *, 0 AS side FROM (${labelled}) AS labelled`
    : sidedRows(engine, request);
  const strata = await rowsOf<Stratum | (Omit<Stratum, 'side'> & { side: null })>(
    engine,
    `SELECT side, bucket, count(*) AS total FROM (${sided}) AS sided GROUP BY side, bucket`,
  );
  const buckets = bucketsOf(labelling);
  const bucketRows = buckets.map(({ bucket }) =>
    sum(strata.filter((each) => each.bucket === bucket).map(({ total }) => total)),
  );
  checkBuckets(request, bucketRows);

  const sides = isRandom ? [0] : sampling.folds ? [...Array(sampling.folds).keys()] : [TRAINING, 0];
  const cases = sides.flatMap((side) => {
    const sizes = buckets.map(
      ({ bucket }) =>
        strata.find((each) => each.side === side && each.bucket === bucket)?.total ?? 0,
    );
    if (sizes.includes(0)) throw lopsidedSplit(sampling, buckets[sizes.indexOf(0)].label);
    const rows = capped(sizes, (sampling.maxRows * sum(sizes)) / sum(bucketRows), sampling);
    return rows.map((kept, bucket) => {
      const even =
        sampling.balance === 'none' || weighsTestRows(sampling) ? kept : Math.min(...rows);
      const fold = isTrainingOnly
        ? `CASE WHEN place <= ${kept} THEN ${TRAINING} END`
        : foldSql(sampling, isRandom ? undefined : side, even, kept);
      const needed = sampling.balance === 'cut' && !isTrainingOnly ? even : kept;
      const when = `WHEN side = ${side} AND bucket = ${bucket}`;
      return {
        fold: `${when} THEN ${fold}`,
        cutOff: `${when} THEN ${highestKey(needed, sizes[bucket])}`,
      };
    });
  });
  const columns = 'position, bucket, measure, helpfulVotes, totalVotes, sortKey, repeatKey';
  const chosen = `SELECT * FROM (
    SELECT ${columns}, CASE ${cases.map(({ fold }) => fold).join(' ')} END AS fold FROM (
      SELECT ${columns}, side, row_number() OVER (PARTITION BY side, bucket ORDER BY sortKey, repeatKey, totalVotes, helpfulVotes) AS place
      FROM (${sided}) AS sided WHERE sortKey < CASE ${cases.map(({ cutOff }) => cutOff).join(' ')} END
    ) AS placed) AS folded WHERE fold IS NOT NULL`;
  return { chosen, bucketRows };
}

/** Sort keys are uniform, so the lowest `needed` lie below this, with ten standard deviations to spare. */
function highestKey(needed: number, size: number): string {
  return ((needed + 10 * Math.sqrt(needed) + 100) / size).toExponential();
}

/** Brings the buckets within a budget of rows. */
function capped(sizes: number[], budget: number, { balance }: SamplingSettings): number[] {
  if (sum(sizes) <= budget) return sizes;
  return sizes.map((size) =>
    Math.min(
      size,
      Math.max(
        2,
        Math.floor(balance === 'none' ? (size * budget) / sum(sizes) : budget / sizes.length),
      ),
    ),
  );
}

/**
 * The fold of the row at `place` in its stratum, or null to leave it out. Test rows come from
 * the first `even`; with weights, the rest of the `kept` go to training.
 */
function foldSql(
  { balance, folds, testShare }: SamplingSettings,
  side: number | undefined,
  even: number,
  kept: number,
): string {
  const trained = `WHEN place <= ${balance === 'cut' ? even : kept} THEN ${TRAINING}`;
  if (side !== undefined)
    return `CASE ${side === TRAINING ? trained : `WHEN place <= ${even} THEN ${side}`} END`;
  if (folds)
    return `CASE WHEN place <= ${even} THEN CAST((place - 1) % ${folds} AS INT) ${trained} END`;
  return `CASE WHEN place <= ${Math.min(even - 1, Math.max(1, Math.round(even * testShare)))} THEN 0 ${trained} END`;
}

/** Puts whole products, or whole days, on one side. Rows without one have no side. */
function sidedRows({ dialect }: Engine, { labelled, sampling, seed }: SplitRequest): string {
  const [unit, order] =
    sampling.splitBy === 'time'
      ? ['date', 'date DESC']
      : ['productId', `${dialect.digestOrder(`concat('${seed}:', productId)`)}, productId`];
  const side = sampling.folds
    ? `CAST(floor(middle * ${sampling.folds}) AS INT)`
    : `CASE WHEN middle < ${sampling.testShare} THEN 0 ELSE ${TRAINING} END`;
  return `SELECT * FROM (${labelled}) AS labelled LEFT JOIN (
    SELECT ${unit}, ${side} AS side FROM (
      SELECT ${unit}, (sum(total) OVER (ORDER BY ${order}) - total / 2e0) / sum(total) OVER () AS middle
      FROM (SELECT ${unit}, count(*) AS total FROM (${labelled}) AS labelled WHERE ${unit} IS NOT NULL GROUP BY ${unit}) AS units
    ) AS ordered) AS sides USING (${unit})`;
}

/** Too few rows to train on. Callers with many data sets go on without this one. */
export class TooFewRows extends HelpfulError {}

const OTHER_BUCKETS: Record<LabelKind, string> = {
  ratio: 'other buckets, such as --splits 0,0.5,1',
  upvotes: 'other buckets, such as --upvote-splits 0,1',
  relative: '--labels upvotes',
  number: 'wider buckets, with --target-splits',
  class: 'merge that class with another',
};

function checkBuckets(
  { labelling, sampling, isTrainingOnly }: SplitRequest,
  bucketRows: number[],
): void {
  const needed = isTrainingOnly ? 1 : (sampling.folds ?? 2);
  const thin = bucketsOf(labelling).find(({ bucket }) => bucketRows[bucket] < needed);
  if (!thin) return;
  const rows = bucketRows[thin.bucket];
  const state =
    rows === 0 ? 'is empty' : `has only ${rows} of the ${needed} reviews that a split needs`;
  const range = thin.range === thin.label ? '' : ` ${thin.range}`;
  throw new TooFewRows(
    `The bucket "${thin.label}"${range} ${state} (the buckets have ${bucketRows.join(' / ')}).`,
    `Use more reviews${labelling.minVotes > 1 ? ', a lower --min-votes' : ''}, or ${OTHER_BUCKETS[labelling.kind]}.`,
  );
}

function lopsidedSplit({ splitBy }: SamplingSettings, label: string): HelpfulError {
  return new TooFewRows(
    `The split by ${splitBy} leaves one side with no "${label}" reviews.`,
    `It needs reviews of many ${splitBy === 'time' ? 'dates' : 'products'}. Check that the file has them, or use --split-by random.`,
  );
}
