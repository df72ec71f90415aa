import { withEngine } from '../engine/open.js';
import { UsageError } from '../common/errors.js';
import { countPredictions, evaluatePredictions } from '../evaluation/evaluation.js';
import type { BucketFigures, Evaluation } from '../evaluation/evaluation.js';
import type { Importance } from '../evaluation/importance.js';
import type { Mistake } from '../evaluation/mistakes.js';
import { pairedDifference } from '../evaluation/predictions.js';
import type { Difference, Predictions } from '../evaluation/predictions.js';
import { writeAtomically } from '../system/atomic.js';
import { checkOutput } from '../system/data-guard.js';
import { listOf } from '../common/files.js';
import type { Files } from '../common/files.js';
import { bucketsOf } from '../model/buckets.js';
import type { Bucket, Labelling } from '../model/buckets.js';
import { fingerprintOf } from '../model/fingerprint.js';
import type { Model } from '../model/model.js';
import { Scorer } from '../model/scorer.js';
import { bestTrial, candidatesOf, runTrials } from './fitting/trials.js';
import type { Trial } from './fitting/trials.js';
import { Diagnostics } from './diagnostics.js';
import type { LearningCurve } from './diagnostics.js';
import { sampleReviews } from '../sampling/sampler.js';
import type { SampledData } from '../sampling/sampler.js';
import { variantOf } from '../recipes/grid.js';
import { keywordsOf } from './keywords/of-sample.js';
import type { DataCounts } from '../sampling/labels.js';
import { outlookOf } from './outlook.js';
import type { Outlook } from './outlook.js';
import type { Recipe } from '../recipes/recipe.js';
import type { Balance } from '../recipes/schema.js';
import { isSyntheticSample, resolveOptions } from './options.js';
import type { ExperimentOptions } from './options.js';
import { loadSubstance } from './substance.js';
import { withTrainingContext } from './fitting/context.js';

export interface TrainOptions extends ExperimentOptions {
  /** Test on every labelled row of these files, and train on all of the others. */
  test?: Files;
  /** Where to save the chosen model. */
  out?: string;
  /** A folder to save the sampled rows in, as train.parquet and test.parquet. */
  saveSample?: string;
  /** Also train on an eighth, a quarter and half of the rows, to see whether more would help. */
  learningCurve?: boolean;
}

export interface TrainedModel {
  trainer: string;
  /** What sets it apart in a grid, such as "l2=0.01". */
  variant: string;
  /** Whether it is the model that is kept: the best on held-out training rows. */
  chosen: boolean;
  bucketLabels: string[];
  validationLogLoss: number | null;
  train: Evaluation;
  test: Evaluation;
  /** Its test figures less those of the chosen model, or of an ablation's first, on the same rows. */
  difference: Difference | null;
}

/** In a grid over labels or sampling, all but `models` describe the first combination. */
export interface TrainReport {
  recipe: string;
  seed: number;
  /** Whether the data is the generated sample, on which accuracy means nothing. */
  synthetic: boolean;
  data: DataCounts;
  testData: DataCounts | null;
  labels: Labelling;
  buckets: (Bucket &
    Pick<BucketFigures, 'lowest' | 'highest'> & { reviews: number; train: number; test: number })[];
  split: {
    by: 'random' | 'product' | 'time' | 'file';
    folds: number | null;
    balance: Balance;
    /** Whether the test figures weight the rows so that the buckets count equally. */
    weighted?: boolean;
    train: number;
    test: number;
  };
  models: TrainedModel[];
  /** Whether the models are named sets of features, each compared with the first. */
  ablation?: boolean;
  /** The rest is about the chosen model. Older run records lack it. */
  outlook?: Outlook[];
  importance?: Importance | null;
  mistakes?: Mistake[];
  learningCurve?: LearningCurve;
}

export interface Training {
  report: TrainReport;
  model: Model;
}

export interface Run extends Training {
  recipe: Recipe;
  inputs: SampledData['inputs'];
  seconds: { reading: number; fitting: number };
}

export async function train(files?: Files, options: TrainOptions = {}): Promise<Training> {
  const { report, model } = await runExperiment(files, options);
  return { report, model };
}

export async function runExperiment(files: Files | undefined, options: TrainOptions): Promise<Run> {
  const { recipe, reading } = await resolveOptions(listOf(files), listOf(options.test), options);
  const hasTarget = recipe.labels[0].target !== undefined;
  if (
    recipe.data.test.length > 0 &&
    recipe.sampling.some(({ folds, splitBy }) => folds ?? (splitBy === 'product' && !hasTarget))
  ) {
    throw new UsageError(
      '--test names the test rows, so there is nothing to split.',
      'Leave out --test, or --folds and --split-by.',
    );
  }
  if (options.out !== undefined)
    await checkOutput(options.out, 'model', [...recipe.data.files, ...recipe.data.test]);
  // Usefulness is a blend with the votes, so a model of a target has no use for it.
  const substance = hasTarget ? undefined : await loadSubstance(recipe.substance);
  const started = performance.now();
  return withTrainingContext(options, recipe.seed, async (context) => {
    const datasets = await withEngine(reading, (engine) =>
      sampleReviews(engine, recipe, context, options.saveSample),
    );
    const sampledAt = performance.now();
    const keywords = keywordsOf(datasets[0].sample, recipe.training[0].keywordRows, context);
    // Its failure is met below.
    keywords.catch(() => undefined);
    const trials: Trial[][] = [];
    let earlyOutlook: Promise<Outlook[]> | undefined;
    // With nothing to choose, the outlook can take the threads that one long fit leaves idle.
    const startOutlook = (): void => {
      const [candidate, ...others] = candidatesOf(recipe);
      if (others.length > 0 || recipe.features.length > 1) return;
      earlyOutlook ??= outlookOf(
        recipe,
        { features: recipe.features[0], candidate },
        datasets[0],
        context,
      );
      earlyOutlook.catch(() => undefined);
    };
    for (const dataset of datasets)
      trials.push(await runTrials(recipe, dataset, context, startOutlook));
    const chosen = bestTrial(trials[0]);
    // An ablation is read against its first set of features, whichever model is kept.
    const reference =
      recipe.features[0].name === undefined
        ? chosen
        : bestTrial(trials[0].filter(({ features }) => features === recipe.features[0]));
    if (isConstant(chosen.train))
      options.onWarning?.(
        'The model found nothing to learn, and gives every review the same score. It needs more reviews, or other features.',
      );
    const models = datasets.flatMap((dataset, at) =>
      trials[at].map((trial) => ({
        ...describeTrial(trial, at === 0 ? reference : undefined, dataset, recipe),
        chosen: trial === chosen,
      })),
    );
    const model = await Scorer.create({
      ...chosen.estimator,
      keywords: await keywords,
      fingerprint: fingerprintOf(chosen.keys),
      substance,
    });
    const diagnostics = new Diagnostics(recipe, datasets[0], chosen, context);
    const [outlook, importance, mistakes, learningCurve] = await Promise.all([
      earlyOutlook ?? outlookOf(recipe, chosen, datasets[0], context),
      diagnostics.importance(),
      diagnostics.mistakes(),
      options.learningCurve ? diagnostics.learningCurve() : undefined,
    ]);
    options.signal?.throwIfAborted();
    if (options.out !== undefined) await writeAtomically(options.out, model.toBytes());
    const seconds = {
      reading: (sampledAt - started) / 1000,
      fitting: (performance.now() - sampledAt) / 1000,
    };
    return {
      report: {
        ...reportOf(recipe, datasets[0], models),
        outlook,
        importance,
        mistakes,
        ...(learningCurve && { learningCurve }),
      },
      model,
      recipe,
      inputs: datasets[0].inputs,
      seconds,
    };
  });
}

function isConstant({ probabilities, classes }: Predictions): boolean {
  return probabilities.every((probability, at) => probability === probabilities[at % classes]);
}

function describeTrial(
  trial: Trial,
  reference: Trial | undefined,
  dataset: SampledData,
  recipe: Recipe,
): Omit<TrainedModel, 'chosen'> {
  const { trainer, settings, training } = trial.candidate;
  const variants = [
    variantOf(dataset.labels, recipe.labels),
    variantOf(dataset.asked, recipe.sampling),
    variantOf(trial.features, recipe.features),
    variantOf(training, recipe.training),
    variantOf(settings, recipe.trainers[trainer] ?? []),
  ];
  return {
    trainer,
    variant: variants.filter(Boolean).join(' '),
    bucketLabels: bucketsOf(dataset.sample.labelling).map(({ label }) => label),
    validationLogLoss: trial.validationLogLoss,
    train: countPredictions(
      { ...trial.train, isBalanced: dataset.isBalanced },
      dataset.sample.labelling,
    ),
    test: evaluatePredictions(trial.test, dataset.sample.labelling),
    difference:
      reference && trial !== reference ? pairedDifference(trial.test, reference.test) : null,
  };
}

function reportOf(
  recipe: Recipe,
  { sample, sampling, isBalanced, data, testData }: SampledData,
  models: TrainedModel[],
): TrainReport {
  const [{ train: trained, test: tested }] = models;
  return {
    recipe: recipe.name,
    seed: recipe.seed,
    synthetic: recipe.data.files.some(isSyntheticSample),
    data,
    testData: testData ?? null,
    labels: sample.labelling,
    buckets: bucketsOf(sample.labelling).map((bucket, at) => ({
      ...bucket,
      ...rangeOver([trained.byBucket[at], tested.byBucket[at]]),
      reviews: sample.bucketRows[at],
      train: trained.byBucket[at].rows,
      test: tested.byBucket[at].rows,
    })),
    split: {
      by: testData ? 'file' : sampling.splitBy,
      folds: sampling.folds ?? null,
      balance: testData && sampling.balance === 'cut' ? 'weight' : sampling.balance,
      weighted: isBalanced,
      train: trained.rows,
      test: tested.rows,
    },
    models,
    ablation: recipe.features.length > 1 && recipe.features[0].name !== undefined,
  };
}

function rangeOver(parts: BucketFigures[]): Pick<BucketFigures, 'lowest' | 'highest'> {
  const ends = parts.flatMap(({ lowest, highest }) => [lowest ?? [], highest ?? []].flat());
  return ends.length === 0 ? {} : { lowest: Math.min(...ends), highest: Math.max(...ends) };
}
