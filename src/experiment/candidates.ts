import { weightedLogLoss } from '../evaluation/evaluation.js';
import type { Predictions } from '../evaluation/evaluation.js';
import { pick, rowsWhere } from '../features/matrix.js';
import { classWeights } from '../features/outcomes.js';
import type { Outcomes } from '../features/outcomes.js';
import type { Features } from '../features/projection.js';
import type { FeatureSettings } from '../features/settings.js';
import type { Classifier, Pipeline } from '../model/pipeline.js';
import { sum } from '../sum.js';
import type { TrainerName } from '../trainers/index.js';
import type { Draw } from './draw.js';
import { encodeTraining, encodeUnseen } from './encoding.js';
import type { Encoded } from './encoding.js';
import type { Candidate, Validation } from './fit-tasks.js';
import type { Recipe } from './recipe.js';
import type { Sample } from './sample.js';
import { TRAINING } from './split.js';
import { named, tracked } from './workshop.js';
import type { Workshop } from './workshop.js';

/** A candidate that has been trained and tested. */
export interface Trial {
  candidate: Candidate;
  features: FeatureSettings;
  pipeline: Omit<Pipeline, 'keywords'>;
  /** On held-out training rows; null if there was nothing to choose or calibrate. */
  validationLogLoss: number | null;
  train: Predictions;
  test: Predictions;
}

interface Fitted {
  classifier: Classifier;
  validation?: Validation;
}

export function candidatesOf({ trainers, training }: Recipe): Candidate[] {
  return Object.entries(trainers).flatMap(([trainer, choices]) =>
    choices.flatMap((settings) =>
      training.map((each) => ({ trainer: trainer as TrainerName, settings, training: each })),
    ),
  );
}

type Drawn = Pick<Draw, 'sample' | 'sampling'>;

/** Trains and tests every candidate on every set of features. */
export async function runTrials(recipe: Recipe, draw: Drawn, workshop: Workshop): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const features of recipe.features)
    trials.push(...(await trialsOn(recipe, draw, features, workshop)));
  return trials;
}

/** With folds, the test predictions are pooled, and the pipeline is trained on all the rows. */
async function trialsOn(
  recipe: Recipe,
  { sample, sampling }: Drawn,
  features: FeatureSettings,
  workshop: Workshop,
): Promise<Trial[]> {
  const candidates = candidatesOf(recipe);
  const { classes, labels, votes } = sample.outcomes;
  const rowsIn = (test: (fold: number) => boolean): Uint32Array =>
    rowsWhere(sample.folds.length, (row) => test(sample.folds[row]));
  const hasFolds = sample.folds.includes(1);
  const testRows = Array.from({ length: hasFolds ? (sampling.folds ?? 1) : 1 }, (_, fold) =>
    rowsIn((own) => own === fold),
  );
  const pooled: Float64Array[][] = candidates.map(() => []);
  const predictAll = (fitted: Fitted[], rows: Features): Promise<Float64Array[]> =>
    Promise.all(
      fitted.map(({ classifier }) =>
        workshop.threads.run('predictRows', { classifier, features: rows, classes }),
      ),
    );

  for (const [fold, rows] of hasFolds ? testRows.entries() : []) {
    const inFold = named(workshop, `Fold ${fold + 1}`);
    const encoded = await encodeTraining(
      sample,
      rowsIn((own) => own !== fold),
      features,
      sampling,
      inFold,
    );
    const fitted = await fitAll(candidates, encoded, false, inFold);
    const unseen = await encodeUnseen(sample, rows, encoded.encoding, inFold, encoded.features);
    (await predictAll(fitted, unseen)).forEach((each, index) => pooled[index].push(each));
  }
  const encoded = await encodeTraining(
    sample,
    rowsIn((fold) => hasFolds || fold === TRAINING),
    features,
    sampling,
    workshop,
  );
  const fitted = await fitAll(
    candidates,
    encoded,
    candidates.length * recipe.features.length > 1,
    workshop,
  );
  const onTraining = await predictAll(fitted, encoded.features);
  const onTest = hasFolds
    ? pooled.map((parts) => joined(Float64Array, parts))
    : await predictAll(
        fitted,
        await encodeUnseen(sample, testRows[0], encoded.encoding, workshop, encoded.features),
      );

  const tested = joined(Uint32Array, testRows);
  const truth = { classes, labels: pick(labels, tested), votes: pick(votes, tested) };
  const buckets = describeBuckets(sample, encoded);
  return fitted.map(({ classifier, validation }, index) => ({
    candidate: candidates[index],
    features,
    pipeline: {
      about: {
        recipe: recipe.name,
        trainer: candidates[index].trainer,
        seed: recipe.seed,
        trainingRows: encoded.outcomes.labels.length,
      },
      labelling: sample.labelling,
      buckets,
      encoding: encoded.encoding,
      classifier,
    },
    validationLogLoss: validation
      ? expectedLogLoss(validation, candidates[index], encoded.outcomes, onTraining[index])
      : null,
    train: { ...encoded.outcomes, probabilities: onTraining[index] },
    test: {
      ...truth,
      probabilities: onTest[index],
    },
  }));
}

/** The trial that did best on held-out training rows. Test rows play no part in the choice. */
export function bestTrial(trials: Trial[]): Trial {
  return trials.reduce((best, trial) =>
    (trial.validationLogLoss ?? 0) < (best.validationLogLoss ?? 0) ? trial : best,
  );
}

async function fitAll(
  candidates: Candidate[],
  { features, outcomes }: Encoded,
  mustChoose: boolean,
  workshop: Workshop,
): Promise<Fitted[]> {
  const { threads, seed } = workshop;
  const tasks = candidates.map((candidate) => ({ ...candidate, features, outcomes, seed }));
  // The long fits are queued first, so that the threads end together.
  const fits = tasks.map((task) => threads.run('fit', task));
  const checks = tasks.map((task) =>
    mustChoose || task.training.calibrate
      ? threads.run('validate', task)
      : Promise.resolve(undefined),
  );
  await tracked<unknown>(workshop, 'Training', [...fits, ...checks]);
  const validations = await Promise.all(checks);
  return (await Promise.all(fits)).map((classifier, index) => ({
    classifier: { ...classifier, calibration: validations[index]?.calibration ?? null },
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
  outcomes: Outcomes,
  probabilities: Float64Array,
): number {
  const rows = outcomes.labels.length;
  if (rows <= training.validationRows) return logLoss;
  return (
    weightedLogLoss({ ...outcomes, probabilities }, outcomes.weights) +
    (fitted.optimism * fitted.rows) / rows
  );
}

function describeBuckets({ bucketRows }: Sample, { outcomes }: Encoded): Pipeline['buckets'] {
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

function joined<T extends Uint32Array | Float64Array>(
  type: new (length: number) => T,
  parts: T[],
): T {
  const all = new type(sum(parts.map(({ length }) => length)));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}
