import { weightedLogLoss } from '../../evaluation/predictions.js';
import { allocate, rowsWhere } from '../../math/matrix.js';
import { pickOutcomes } from '../../features/outcomes.js';
import type { Outcomes } from '../../features/outcomes.js';
import { fitProjection, pickFeatures, project } from '../../features/projection.js';
import type { Features } from '../../features/projection.js';
import { calibrate } from '../../model/calibration.js';
import type { Calibration } from '../../model/calibration.js';
import { forecast } from '../../model/pipeline.js';
import type { Classifier, Forecast } from '../../model/pipeline.js';
import { fitCalibration } from '../../trainers/calibrate.js';
import { TRAINERS } from '../../trainers/index.js';
import type { TrainerName } from '../../trainers/index.js';
import { fitRegression } from '../../trainers/regression.js';
import type { Trainer } from '../../trainers/trainer.js';
import type { TrainingSettings } from '../../recipes/schema.js';
import { withVoteWeights } from '../../sampling/weights.js';

/** One trainer with one choice of settings. */
export interface Candidate {
  trainer: TrainerName;
  settings: object;
  training: TrainingSettings;
}

export interface FitTask extends Candidate {
  features: Features;
  outcomes: Outcomes;
  seed: number;
}

export interface Validation {
  logLoss: number;
  /** How many rows it was fitted on, and how much lower its log loss is on those. */
  fitted: { rows: number; optimism: number };
  calibration: Calibration | null;
}

/** The penalty is on the summed loss, so that more rows earn larger weights. */
const PARTNER = {
  penalty: 100,
  fullRows: 5000,
  leastShare: 0.05,
  settings: { standardize: false, iterations: 30, tolerance: 1e-5 },
};
const VALIDATED_ONE_IN = 5;
const PREDICTED_AT_ONCE = 8192;

export async function fit(task: FitTask): Promise<Classifier> {
  const { trainer, settings, training, features, outcomes } = task;
  const main = await fitOne(TRAINERS[trainer], settings, task);
  const share = training.linearShare * Math.min(1, PARTNER.fullRows / outcomes.labels.length);
  // Only trees gain from it, and only while they have few rows to learn from.
  if (share < PARTNER.leastShare || trainer !== 'boosting' || features.traits.width === 0)
    return main;
  const linear: Trainer = {
    ...(TRAINERS.logistic as Trainer),
    needs: () => ({ terms: 0, traits: 'standardized' }),
  };
  const l2 = PARTNER.penalty / outcomes.labels.length;
  const { projection, predictor } = await fitOne(linear, { ...PARTNER.settings, l2 }, task);
  return { ...main, partner: { projection, predictor, share } };
}

async function fitOne(
  trainer: Trainer,
  settings: object,
  { training, features, outcomes, seed }: FitTask,
): Promise<Classifier> {
  const { labels, classes } = outcomes;
  const weights = training.weighting === 'votes' ? withVoteWeights(outcomes) : outcomes.weights;
  const projection = fitProjection(features, trainer.needs(settings));
  const examples = { features: project(features, projection), labels, weights, classes };
  if (outcomes.kind !== 'number' || !trainer.regress)
    return {
      projection,
      predictor: await trainer.fit(examples, settings, seed),
      calibration: null,
    };
  const numbered = { ...examples, values: outcomes.ratios };
  const predictor = trainer.regress(numbered, settings, seed);
  return {
    projection,
    predictor,
    regression: fitRegression(predictor, numbered),
    calibration: null,
  };
}

/** The forecast for each row, in shared memory, which goes back to the caller without a copy. */
export function predictRows({
  classifier,
  features,
  classes,
}: {
  classifier: Classifier;
  features: Features;
  classes: number;
}): Forecast {
  const rows = features.terms.starts.length;
  const probabilities = allocate(Float64Array, rows * classes, true);
  const estimates = classifier.regression && allocate(Float64Array, rows, true);
  for (let first = 0; first < rows; first += PREDICTED_AT_ONCE) {
    const some = rowsWhere(Math.min(PREDICTED_AT_ONCE, rows - first)).map((row) => first + row);
    const part = forecast(classifier, pickFeatures(features, some), classes);
    probabilities.set(part.probabilities, first * classes);
    estimates?.set(part.estimates ?? [], first);
  }
  return { probabilities, estimates };
}

/** Fits on part of the training rows and predicts the rest, to choose and calibrate a model. */
export async function validate(task: FitTask): Promise<Validation> {
  const rows = task.outcomes.labels.length;
  const stride = Math.ceil(rows / task.training.validationRows);
  const [held, learning] = [true, false].map((isHeld) =>
    rowsWhere(
      rows,
      (row) => row % stride === 0 && ((row / stride) % VALIDATED_ONE_IN === 1) === isHeld,
    ),
  );
  return validateOn({
    ...task,
    features: pickFeatures(task.features, learning),
    outcomes: pickOutcomes(task.outcomes, learning),
    held: pickFeatures(task.features, held),
    truth: pickOutcomes(task.outcomes, held),
  });
}

export async function validateOn({
  held,
  truth,
  ...task
}: FitTask & { held: Features; truth: Outcomes }): Promise<Validation> {
  const classifier = await fit(task);
  const { probabilities } = forecast(classifier, held, truth.classes);
  const calibration = task.training.calibrate ? fitCalibration(probabilities, truth) : null;
  if (calibration) calibrate(probabilities, calibration);
  const logLoss = weightedLogLoss({ ...truth, probabilities }, truth.weights);
  const { features, outcomes } = task;
  const own = forecast({ ...classifier, calibration }, features, truth.classes);
  const optimism = logLoss - weightedLogLoss({ ...outcomes, ...own }, outcomes.weights);
  return { logLoss, fitted: { rows: outcomes.labels.length, optimism }, calibration };
}
