import { runTrials } from './trials.js';
import type { Drawn, Trial } from './trials.js';
import type { Recipe } from '../../recipes/recipe.js';
import type { Sample } from '../../sampling/sample.js';
import { TRAINING } from '../../sampling/split.js';
import type { Workshop } from './context.js';

export type Choice = Pick<Trial, 'features' | 'candidate'>;

const FEWEST_ROWS_A_BUCKET = 5;

/** Trains one candidate on a sample's new folds. Undefined where a bucket has too few rows. */
export async function retrain(
  recipe: Recipe,
  { features, candidate }: Choice,
  draw: Drawn,
  workshop: Workshop,
  needsLogLoss = false,
): Promise<Trial | undefined> {
  if (!hasEveryBucket(draw.sample, TRAINING) || !hasEveryBucket(draw.sample, 0)) return undefined;
  const single = {
    ...recipe,
    features: [features],
    training: [{ ...candidate.training, calibrate: needsLogLoss && candidate.training.calibrate }],
    trainers: { [candidate.trainer]: [candidate.settings] },
  };
  return (
    await runTrials(single, { ...draw, sampling: { ...draw.sampling, folds: undefined } }, workshop)
  )[0];
}

function hasEveryBucket({ folds, outcomes }: Sample, fold: number): boolean {
  const sizes = new Array<number>(outcomes.classes).fill(0);
  for (let row = 0; row < folds.length; row++)
    if (folds[row] === fold) sizes[outcomes.labels[row]]++;
  return Math.min(...sizes) >= FEWEST_ROWS_A_BUCKET;
}
