import { weightedLogLoss } from '../evaluation/evaluation.js';
import { rowsWhere } from '../features/matrix.js';
import { pickOutcomes } from '../features/outcomes.js';
import type { Outcomes } from '../features/outcomes.js';
import { fitProjection, pickFeatures, project } from '../features/projection.js';
import type { Features } from '../features/projection.js';
import { calibrate } from '../model/calibration.js';
import type { Calibration } from '../model/calibration.js';
import { classify } from '../model/pipeline.js';
import type { Classifier } from '../model/pipeline.js';
import { fitCalibration } from '../trainers/calibrate.js';
import { TRAINERS } from '../trainers/index.js';
import type { TrainerName } from '../trainers/index.js';
import type { Trainer } from '../trainers/trainer.js';
import type { TrainingSettings } from './recipe-schema.js';
import { withVoteWeights } from './weights.js';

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
  calibration: Calibration | null;
}

const VALIDATED_ONE_IN = 5;

async function fit({
  trainer: name,
  settings,
  training,
  features,
  outcomes,
  seed,
}: FitTask): Promise<Classifier> {
  const trainer = TRAINERS[name] as Trainer;
  const { labels, classes } = outcomes;
  const weights = training.weighting === 'votes' ? withVoteWeights(outcomes) : outcomes.weights;
  const projection = fitProjection(features, trainer.appetite(settings));
  const predictor = await trainer.fit(
    { features: project(features, projection), labels, weights, classes },
    settings,
    seed,
  );
  return { projection, predictor, calibration: null };
}

/** Fits on all the rows, and gives its probabilities for each of `targets`. */
export async function fitAndPredict(
  task: FitTask & { targets: Features[] },
): Promise<{ classifier: Classifier; probabilities: Float64Array[] }> {
  const classifier = await fit(task);
  return {
    classifier,
    probabilities: task.targets.map((target) =>
      classify(classifier, target, task.outcomes.classes),
    ),
  };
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
  const probabilities = classify(await fit(task), held, truth.classes);
  const calibration = task.training.calibrate ? fitCalibration(probabilities, truth) : null;
  if (calibration) calibrate(probabilities, calibration);
  return { logLoss: weightedLogLoss({ ...truth, probabilities }, truth.weights), calibration };
}
