import { rowsOf } from '../engine/engine.js';
import type { Engine } from '../engine/engine.js';
import { withEngine } from '../engine/open.js';
import { withoutRepeats } from '../engine/repeats.js';
import { HelpfulError, UsageError } from '../errors.js';
import { evaluatePredictions } from '../evaluation/evaluation.js';
import type { Interval } from '../evaluation/intervals.js';
import { spearman } from '../evaluation/ranking.js';
import { pick, rowsWhere } from '../features/matrix.js';
import { atLeastOne } from '../files/list.js';
import type { Files } from '../files/list.js';
import type { LabelKind } from '../model/buckets.js';
import { classify, expectedScore } from '../model/pipeline.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { bestTrial, runTrials } from './candidates.js';
import type { Trial } from './candidates.js';
import { encodeUnseen } from './encoding.js';
import { labellingFor, votedRows } from './labels.js';
import type { Recipe } from './recipe.js';
import { loadSample } from './sample.js';
import type { Sample } from './sample.js';
import { setUp } from './setup.js';
import type { ExperimentOptions } from './setup.js';
import { splitRows, TooFewRows } from './split.js';
import { inputFields, scanVotes, voteScanFor } from './vote-scan.js';
import { named, withWorkshop } from './workshop.js';
import type { Workshop } from './workshop.js';

export interface TransferCell {
  /** Null where the two categories' labels differ in kind. */
  accuracy: number | null;
  accuracyInterval: Interval | null;
  logLoss: number | null;
  /** Spearman's correlation of the score with the helpful share, or with the upvotes. */
  rankCorrelation: number | null;
}

export interface TransferReport {
  recipe: string;
  seed: number;
  data: ReadCounts;
  categories: { category: string; labelKind: LabelKind; train: number; test: number }[];
  /** As [trained on][tested on], each on the held-out rows of the category tested on. */
  matrix: TransferCell[][];
}

interface Category {
  category: string;
  sample: Sample;
}

const FEWEST_ROWS_A_BUCKET = 10;

/** Trains on each category, and tests on every one. */
export async function transfer(
  files: Files,
  options: ExperimentOptions = {},
): Promise<TransferReport> {
  const { recipe, reading } = await setUp(atLeastOne(files), [], options);
  const [sampling] = recipe.sampling;
  if (sampling.folds)
    throw new UsageError('transfer needs one split of each category.', 'Leave out sampling.folds.');
  return withWorkshop(options, recipe.seed, async (workshop) => {
    const { data, categories } = await withEngine(reading, (engine) =>
      drawCategories(engine, recipe, workshop),
    );
    const report: TransferReport = {
      recipe: recipe.name,
      seed: recipe.seed,
      data,
      categories: [],
      matrix: [],
    };
    for (const { category, sample } of categories) {
      const within = named(workshop, category);
      const trial = bestTrial(await runTrials(recipe, { sample, sampling }, within));
      const cells: TransferCell[] = [];
      for (const other of categories) cells.push(await testOn(trial, other.sample, within));
      report.categories.push({
        category,
        labelKind: sample.labelling.kind,
        train: trial.train.labels.length,
        test: trial.test.labels.length,
      });
      report.matrix.push(cells);
    }
    return report;
  });
}

async function drawCategories(
  engine: Engine,
  recipe: Recipe,
  { onWarning, seed }: Workshop,
): Promise<{ data: ReadCounts; categories: Category[] }> {
  const request = {
    ...voteScanFor(recipe),
    keepsUnvoted: true,
    extraFields: ['category'] as const,
  };
  const scan = await scanVotes(engine, 'reviews', recipe.data.files, request);
  const found = await rowsOf<{ key: string; name: string; source: number }>(
    engine,
    `SELECT lower(category) AS key, min(category) AS name, source FROM reviews WHERE category IS NOT NULL GROUP BY lower(category), source ORDER BY 1, 2`,
  );
  // Repeats go across categories too, or a model would be tested on its own training rows.
  const distinct = await withoutRepeats(engine, 'SELECT * FROM reviews', [
    ...request.fields,
    'category',
  ]);
  const categories: Category[] = [];
  for (const key of new Set(found.map((each) => each.key))) {
    const own = found.filter((each) => each.key === key);
    const category = own[0].name;
    const labelling = labellingFor(
      recipe.labels[0],
      own.map(({ source }) => scan.sources[source]),
    );
    const labelled = votedRows(
      `(${distinct}) AS kept WHERE lower(category) = ${engine.dialect.literal(key)}`,
      labelling,
    );
    try {
      const { chosen, bucketRows } = await splitRows(engine, {
        labelled,
        labelling,
        sampling: recipe.sampling[0],
        seed,
        isTrainingOnly: false,
      });
      if (Math.min(...bucketRows) < FEWEST_ROWS_A_BUCKET)
        throw new TooFewRows(`Its buckets have only ${bucketRows.join(' / ')} reviews.`, '');
      categories.push({
        category,
        sample: await loadSample(
          engine,
          [{ relation: 'reviews', scan, chosen }],
          inputFields(recipe),
          { labelling, bucketRows },
        ),
      });
    } catch (error) {
      if (!(error instanceof TooFewRows)) throw error;
      onWarning?.(`The category ${category} is left out. ${error.message.split('\n')[0]}`);
    }
  }
  if (categories.length >= 2) return { data: scan.counts, categories };
  throw new HelpfulError(
    `transfer needs two categories with enough voted reviews, and found ${categories.map(({ category }) => `only ${category}`).at(0) ?? 'none'}.`,
    'Give a file for each category, or one with a category field.',
  );
}

async function testOn(
  { pipeline }: Trial,
  sample: Sample,
  workshop: Workshop,
): Promise<TransferCell> {
  const rows = rowsWhere(sample.folds.length, (row) => sample.folds[row] === 0);
  const classes = pipeline.buckets.length;
  const probabilities = classify(
    pipeline.classifier,
    await encodeUnseen(sample, rows, pipeline.encoding, workshop),
    classes,
  );
  const { labels, ratios, votes } = sample.outcomes;
  const scores = Float64Array.from(rows, (_, row) =>
    expectedScore(pipeline.buckets, probabilities, row),
  );
  const rankCorrelation = spearman(
    scores,
    pick(sample.labelling.kind === 'ratio' ? ratios : votes, rows),
  );
  if (pipeline.labelling.kind !== sample.labelling.kind)
    return { accuracy: null, accuracyInterval: null, logLoss: null, rankCorrelation };
  const { accuracy, accuracyInterval, logLoss } = evaluatePredictions({
    classes,
    probabilities,
    labels: pick(labels, rows),
    votes: pick(votes, rows),
  });
  return { accuracy, accuracyInterval, logLoss, rankCorrelation };
}
