import { weightedLogLoss } from '../../evaluation/predictions.js';
import type { Predictions } from '../../evaluation/predictions.js';
import { joined, rowsWhere } from '../../math/matrix.js';
import { classWeights } from '../../features/outcomes.js';
import type { Outcomes } from '../../features/outcomes.js';
import type { Features } from '../../features/projection.js';
import type { FeatureSettings } from '../../features/settings.js';
import { forecastFlags, scoresOf } from '../../model/pipeline.js';
import type { Estimator } from '../../model/pipeline.js';
import { sum } from '../../math/sum.js';
import type { TrainerName } from '../../trainers/index.js';
import type { SampledData } from '../../sampling/sampler.js';
import { encodeTraining, encodeUnseen } from './encoding.js';
import type { Encoded } from './encoding.js';
import type { Candidate, Validation } from './fit-tasks.js';
import type { Recipe } from '../../recipes/recipe.js';
import type { Sample } from '../../sampling/sample.js';
import { TRAINING } from '../../sampling/split.js';
import { weightedOutcomes } from '../../sampling/weights.js';
import { named, tracked } from './context.js';
import type { TrainingContext } from './context.js';

/** A candidate that has been trained and tested. */
export interface Trial {
  candidate: Candidate;
  features: FeatureSettings;
  estimator: Estimator;
  /** On held-out training rows; null if there was nothing to choose or calibrate. */
  validationLogLoss: number | null;
  train: Predictions;
  test: Predictions;
  /** The rows of the sample that `test` is of, in its order. */
  testRows: Uint32Array;
  /** The estimator that was tested on fold 0. With folds, it is not the one that is kept. */
  firstTested: Estimator;
  /** Of the training rows' texts. */
  keys: Uint32Array;
}

interface Fitted {
  estimator: Estimator;
  validation?: Validation;
}

export function candidatesOf({ trainers, training }: Recipe): Candidate[] {
  return Object.entries(trainers).flatMap(([trainer, choices]) =>
    choices.flatMap((settings) =>
      training.map((each) => ({ trainer: trainer as TrainerName, settings, training: each })),
    ),
  );
}

export type SplitSample = Pick<SampledData, 'sample' | 'sampling' | 'isBalanced'>;

/**
 * Trains and tests every candidate on every set of features. `onFitting` is told when the last
 * fits begin, which may leave threads free for other work.
 */
export async function runTrials(
  recipe: Recipe,
  dataset: SplitSample,
  context: TrainingContext,
  onFitting?: () => void,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const features of recipe.features)
    trials.push(...(await trialsOn(recipe, dataset, features, context, onFitting)));
  return trials;
}

/** With folds, the test predictions are pooled, and the pipeline is trained on all the rows. */
async function trialsOn(
  recipe: Recipe,
  { sample, sampling, isBalanced }: SplitSample,
  features: FeatureSettings,
  context: TrainingContext,
  onFitting?: () => void,
): Promise<Trial[]> {
  const candidates = candidatesOf(recipe);
  const rowsIn = (test: (fold: number) => boolean): Uint32Array =>
    rowsWhere(sample.folds.length, (row) => test(sample.folds[row]));
  const test = async (fitted: Fitted[], encoded: Encoded, fold: number): Promise<Predictions[]> => {
    const rows = rowsIn((own) => own === fold);
    const unseen = await encodeUnseen(sample, rows, encoded.encoding, context, encoded.features);
    const truth = weightedOutcomes(sample, rows, sampling);
    return Promise.all(fitted.map(({ estimator }) => predict(estimator, unseen, truth, context)));
  };

  const folds = sample.folds.includes(1) ? (sampling.folds ?? 0) : 0;
  const byFold: Predictions[][] = [];
  let ofFirstFold: Fitted[] | undefined;
  for (let fold = 0; fold < folds; fold++) {
    const inFold = named(context, `Fold ${fold + 1}`);
    const others = rowsIn((own) => own !== fold);
    const encoded = await encodeTraining(sample, others, features, sampling, inFold);
    const fitted = await fitAll(recipe, sample, encoded, false, inFold);
    ofFirstFold ??= fitted;
    byFold.push(await test(fitted, encoded, fold));
  }
  const training = rowsIn((fold) => folds > 0 || fold === TRAINING);
  const encoded = await encodeTraining(sample, training, features, sampling, context);
  const mustChoose = candidates.length * recipe.features.length > 1;
  const fitting = fitAll(recipe, sample, encoded, mustChoose, context);
  onFitting?.();
  const fitted = await fitting;
  const onTraining = await Promise.all(
    fitted.map(({ estimator }) => predict(estimator, encoded.features, encoded.outcomes, context)),
  );
  if (folds === 0) byFold.push(await test(fitted, encoded, 0));

  const testRows = rowsIn((fold) => fold >= 0).sort(
    (a, b) => sample.folds[a] - sample.folds[b] || a - b,
  );
  return fitted.map(({ estimator, validation }, index) => ({
    candidate: candidates[index],
    features,
    estimator,
    validationLogLoss: validation
      ? expectedLogLoss(validation, candidates[index], encoded.outcomes, onTraining[index])
      : null,
    train: onTraining[index],
    test: { ...pooled(byFold.map((each) => each[index])), isBalanced },
    testRows,
    firstTested: (ofFirstFold ?? fitted)[index].estimator,
    keys: encoded.keys,
  }));
}

/** The trial that did best on held-out training rows. Test rows play no part in the choice. */
export function bestTrial(trials: Trial[]): Trial {
  return trials.reduce((best, trial) =>
    (trial.validationLogLoss ?? 0) < (best.validationLogLoss ?? 0) ? trial : best,
  );
}

export async function predict(
  estimator: Estimator,
  features: Features,
  { classes, labels, votes, ratios, flags }: Outcomes,
  { threads }: TrainingContext,
): Promise<Predictions> {
  const { classifier } = estimator;
  const forecast = await threads.run('predictRows', { classifier, features, classes });
  return {
    ...{ classes, labels, votes, ratios },
    probabilities: forecast.probabilities,
    scores: scoresOf(estimator, forecast),
    flags: estimator.flags && {
      actual: flags.values,
      probabilities: forecastFlags(estimator.flags, features),
    },
  };
}

async function fitAll(
  recipe: Recipe,
  sample: Sample,
  { encoding, features, outcomes }: Encoded,
  mustChoose: boolean,
  context: TrainingContext,
): Promise<Fitted[]> {
  const { threads, seed } = context;
  const tasks = candidatesOf(recipe).map((each) => ({ ...each, features, outcomes, seed }));
  // The long fits are queued first, so that the threads end together.
  const fits = tasks.map((task) => threads.run('fit', task));
  const checks = tasks.map((task) =>
    mustChoose || task.training.calibrate
      ? threads.run('validate', task)
      : Promise.resolve(undefined),
  );
  await tracked<unknown>(context, 'Training', [...fits, ...checks]);
  const validations = await Promise.all(checks);
  const flags =
    outcomes.flags.width > 0
      ? await threads.run('fitFlags', { features, outcomes, hasStack: encoding.stack !== null })
      : undefined;
  const buckets = describeBuckets(sample, outcomes);
  return (await Promise.all(fits)).map((classifier, index) => ({
    estimator: {
      about: {
        recipe: recipe.name,
        trainer: tasks[index].trainer,
        seed: recipe.seed,
        trainingRows: outcomes.labels.length,
      },
      labelling: sample.labelling,
      buckets,
      encoding,
      classifier: { ...classifier, calibration: validations[index]?.calibration ?? null },
      flags,
    },
    validation: validations[index],
  }));
}

/**
 * A large training set is validated on a sample, where a flexible model overfits more than it will
 * on all the rows. Optimism falls as 1 / rows (as in Akaike's criterion), so it is scaled down
 * and added to the full model's training loss.
 */
function expectedLogLoss(
  { logLoss, fitted }: Validation,
  { training }: Candidate,
  { weights }: Outcomes,
  onTraining: Predictions,
): number {
  const rows = weights.length;
  if (rows <= training.validationRows) return logLoss;
  return weightedLogLoss(onTraining, weights) + (fitted.optimism * fitted.rows) / rows;
}

function describeBuckets({ bucketRows }: Sample, outcomes: Outcomes): Estimator['buckets'] {
  const weights = classWeights(outcomes);
  const ratios = classWeights({
    ...outcomes,
    weights: outcomes.weights.map((weight, row) => weight * outcomes.ratios[row]),
  });
  return bucketRows.map((rows, bucket) => ({
    naturalShare: rows / sum(bucketRows),
    trainedShare: weights[bucket] / sum(weights),
    meanRatio: Math.min(1, ratios[bucket] / weights[bucket]),
  }));
}

function pooled(parts: Predictions[]): Predictions {
  if (parts.length === 1) return parts[0];
  const all = (numbersOf: (part: Predictions) => ArrayLike<number> | undefined): Float64Array =>
    joined(parts.map((part) => numbersOf(part) ?? []));
  return {
    classes: parts[0].classes,
    probabilities: all(({ probabilities }) => probabilities),
    labels: all(({ labels }) => labels),
    votes: all(({ votes }) => votes),
    ratios: all(({ ratios }) => ratios),
    scores: all(({ scores }) => scores),
    flags: parts[0].flags && {
      actual: all(({ flags }) => flags?.actual),
      probabilities: all(({ flags }) => flags?.probabilities),
    },
  };
}
