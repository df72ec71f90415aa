import { runTrials } from './trials.js';
import type { SplitSample, Trial } from './trials.js';
import type { Recipe } from '../../recipes/recipe.js';
import type { Sample } from '../../sampling/sample.js';
import { TRAINING } from '../../sampling/split.js';
import type { TrainingContext } from './context.js';

export type Choice = Pick<Trial, 'features' | 'candidate'>;

const FEWEST_ROWS_A_BUCKET = 5;

/** Trains one candidate on a sample's new folds. Undefined where a bucket has too few rows. */
export async function retrain(
  recipe: Recipe,
  { features, candidate }: Choice,
  dataset: SplitSample,
  context: TrainingContext,
  needsLogLoss = false,
): Promise<Trial | undefined> {
  if (!hasEveryBucket(dataset.sample, TRAINING) || !hasEveryBucket(dataset.sample, 0))
    return undefined;
  const single = {
    ...recipe,
    features: [features],
    training: [{ ...candidate.training, calibrate: needsLogLoss && candidate.training.calibrate }],
    trainers: { [candidate.trainer]: [candidate.settings] },
  };
  return (
    await runTrials(
      single,
      { ...dataset, sampling: { ...dataset.sampling, folds: undefined } },
      context,
    )
  )[0];
}

function hasEveryBucket({ folds, outcomes }: Sample, fold: number): boolean {
  const sizes = new Array<number>(outcomes.classes).fill(0);
  for (let row = 0; row < folds.length; row++)
    if (folds[row] === fold) sizes[outcomes.labels[row]]++;
  return Math.min(...sizes) >= FEWEST_ROWS_A_BUCKET;
}
