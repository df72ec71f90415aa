import { rowsOf } from '../engine/engine.js';
import type { Engine } from '../engine/engine.js';
import { withEngine } from '../engine/open.js';
import { withoutRepeats } from '../engine/repeats.js';
import { HelpfulError } from '../common/errors.js';
import { spearman } from '../evaluation/correlation.js';
import { countPredictions } from '../evaluation/evaluation.js';
import type { Interval } from '../evaluation/intervals.js';
import type { Predictions } from '../evaluation/predictions.js';
import { rowsWhere } from '../math/matrix.js';
import { listOf } from '../common/files.js';
import type { Files } from '../common/files.js';
import { isOrdered } from '../model/buckets.js';
import type { LabelKind, Labelling } from '../model/buckets.js';
import type { ReadCounts } from '../reviews/rejects.js';
import { labelledRows } from '../sampling/label-sql.js';
import { targetLabelling } from '../sampling/target.js';
import { bestTrial, predict, runTrials } from './fitting/trials.js';
import type { SplitSample, Trial } from './fitting/trials.js';
import { encodeUnseen } from './fitting/encoding.js';
import { labellingFor } from '../sampling/labels.js';
import type { Recipe } from '../recipes/recipe.js';
import { loadSample } from '../sampling/sample.js';
import { resolveOptions } from './options.js';
import type { ExperimentOptions } from './options.js';
import { splitRows, TooFewRows, weighsTestRows, withFolds } from '../sampling/split.js';
import { sampledInputs, scanVotes, voteScanFor } from '../sampling/vote-scan.js';
import { samplingFor, weightedOutcomes } from '../sampling/weights.js';
import { named, withTrainingContext } from './fitting/context.js';
import type { TrainingContext } from './fitting/context.js';

export interface TransferCell {
  /** Null where the two categories' labels differ in kind. */
  accuracy: number | null;
  accuracyInterval: Interval | null;
  /** The accuracy of always naming the largest bucket. */
  chance: number | null;
  logLoss: number | null;
  /** Spearman's correlation of the score with the helpful share, or with the upvotes. */
  rankCorrelation: number | null;
}

export interface TransferReport {
  recipe: string;
  seed: number;
  data: ReadCounts;
  categories: {
    category: string;
    labelKind: LabelKind;
    train: number;
    test: number;
    folds: number | null;
  }[];
  /** As [trained on][tested on], each on the test rows of the category tested on; with folds, on all. */
  matrix: TransferCell[][];
}

type Category = SplitSample & { category: string };

const FEWEST_ROWS_A_BUCKET = 10;
const FOLDS_UNDER = 5000;

/** Trains on each category, and tests on every one. */
export async function transfer(
  files: Files,
  options: ExperimentOptions = {},
): Promise<TransferReport> {
  const { recipe, reading } = await resolveOptions(listOf(files), [], options);
  return withTrainingContext(options, recipe.seed, async (context) => {
    const { data, categories } = await withEngine(reading, (engine) =>
      sampleCategories(engine, recipe, context),
    );
    const report: TransferReport = {
      recipe: recipe.name,
      seed: recipe.seed,
      data,
      categories: [],
      matrix: [],
    };
    for (const own of categories) {
      const { category, sample, sampling } = own;
      const within = named(context, category);
      const trial = bestTrial(await runTrials(recipe, own, within));
      const cells: TransferCell[] = [];
      for (const other of categories)
        cells.push(
          cellOf(
            other === own ? trial.test : await testOn(trial, other, within),
            sample.labelling,
            other.sample.labelling,
          ),
        );
      report.categories.push({
        category,
        labelKind: sample.labelling.kind,
        train: trial.train.labels.length,
        test: trial.test.labels.length,
        folds: sampling.folds ?? null,
      });
      report.matrix.push(cells);
    }
    return report;
  });
}

async function sampleCategories(
  engine: Engine,
  recipe: Recipe,
  { onWarning, seed, workingFolder }: TrainingContext,
): Promise<{ data: ReadCounts; categories: Category[] }> {
  const usual = voteScanFor(recipe);
  const request = {
    ...usual,
    workingFolder,
    keepsUnvoted: true,
    uncheckedFields: [...usual.uncheckedFields, 'category' as const],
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
  const [labels] = recipe.labels;
  const shared = await targetLabelling(engine, 'reviews', labels);
  const categories: Category[] = [];
  for (const key of new Set(found.map((each) => each.key))) {
    const own = found.filter((each) => each.key === key);
    const category = own[0].name;
    const labelling =
      shared ??
      labellingFor(
        labels,
        own.map(({ source }) => scan.sources[source]),
      );
    const labelled = labelledRows(
      `(${distinct}) AS kept WHERE lower(category) = ${engine.dialect.literal(key)}`,
      labelling,
      engine.dialect,
    );
    const asked = samplingFor(labelling, recipe.sampling[0]);
    const foldsUnder = asked.foldsUnder || (asked.testOn === 'all' ? FOLDS_UNDER : 0);
    const sampling = await withFolds(engine, labelled, { ...asked, foldsUnder }, false);
    try {
      const { chosen, bucketRows } = await splitRows(engine, {
        labelled,
        labelling,
        sampling,
        seed,
        isTrainingOnly: false,
      });
      if (Math.min(...bucketRows) < FEWEST_ROWS_A_BUCKET)
        throw new TooFewRows(`Its buckets have only ${bucketRows.join(' / ')} reviews.`, '');
      categories.push({
        category,
        sampling,
        isBalanced: weighsTestRows(sampling),
        sample: await loadSample(
          engine,
          [{ relation: 'reviews', scan, chosen }],
          sampledInputs(recipe),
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
  { estimator }: Trial,
  { sample, isBalanced }: SplitSample,
  context: TrainingContext,
): Promise<Predictions> {
  const rows = rowsWhere(sample.folds.length, (row) => sample.folds[row] >= 0);
  const features = await encodeUnseen(sample, rows, estimator.encoding, context);
  const truth = {
    ...weightedOutcomes(sample, rows, { balance: 'none' }),
    classes: estimator.buckets.length,
  };
  return { ...(await predict(estimator, features, truth, context)), isBalanced };
}

function cellOf(predictions: Predictions, trained: Labelling, tested: Labelling): TransferCell {
  const gains = tested.kind === 'upvotes' ? predictions.votes : predictions.ratios;
  const rankCorrelation = isOrdered(tested) ? spearman(predictions.scores, gains) : null;
  if (trained.kind !== tested.kind)
    return { accuracy: null, accuracyInterval: null, chance: null, logLoss: null, rankCorrelation };
  const { accuracy, accuracyInterval, majorityAccuracy, logLoss } = countPredictions(
    predictions,
    tested,
  );
  return { accuracy, accuracyInterval, chance: majorityAccuracy, logLoss, rankCorrelation };
}
