// What a report says of the chosen model, beyond its figures on the test rows.
import { countPredictions } from '../evaluation/evaluation.js';
import type { Importance } from '../evaluation/importance.js';
import { balanceOf } from '../evaluation/confusion.js';
import type { Balance } from '../evaluation/confusion.js';
import { findMistakes } from '../evaluation/mistakes.js';
import type { Mistake } from '../evaluation/mistakes.js';
import { pairedDifference } from '../evaluation/predictions.js';
import type { Difference } from '../evaluation/predictions.js';
import { rowsWhere } from '../math/matrix.js';
import type { SplitSample, Trial } from './fitting/trials.js';
import { encodeUnseen } from './fitting/encoding.js';
import type { Recipe } from '../recipes/recipe.js';
import { retrain } from './fitting/retrain.js';
import { LEFT_OUT, TRAINING } from '../sampling/split.js';
import { weightedOutcomes } from '../sampling/weights.js';
import { named } from './fitting/context.js';
import type { TrainingContext } from './fitting/context.js';

export interface LearningCurve {
  points: (Balance & { train: number; logLoss: number })[];
  /** All the training rows less half of them, on the same test rows. */
  lastDoubling: Difference | null;
}

const IMPORTANCE_ROWS = 1500;
const CURVE_STRIDES = [8, 4, 2, 1];

export class Diagnostics {
  constructor(
    private readonly recipe: Recipe,
    private readonly dataset: SplitSample,
    private readonly trial: Trial,
    private readonly context: TrainingContext,
  ) {}

  async importance(): Promise<Importance | null> {
    const {
      dataset: { sample, isBalanced },
      trial: { firstTested: estimator },
      context,
    } = this;
    if (estimator.encoding.typicalTraits.length === 0) return null;
    const tested = rowsWhere(sample.folds.length, (row) => sample.folds[row] === 0);
    const stride = Math.ceil(tested.length / IMPORTANCE_ROWS);
    const rows = tested.filter((_, at) => at % stride === 0);
    return context.threads.run('permutationImportance', {
      estimator,
      features: await encodeUnseen(sample, rows, estimator.encoding, context),
      truth: weightedOutcomes(sample, rows, { balance: isBalanced ? 'weight' : 'none' }),
      seed: context.seed,
    });
  }

  async mistakes(): Promise<Mistake[]> {
    const { test, testRows } = this.trial;
    const found = findMistakes(test);
    const excerpts = await this.context.threads.run('readExcerpts', {
      texts: this.dataset.sample.texts,
      rows: Uint32Array.from(found, ({ row }) => testRows[row]),
    });
    return found.map(({ actual, predicted, probability, votes }, at) => ({
      actual,
      predicted,
      probability,
      votes,
      excerpt: excerpts[at],
    }));
  }

  async learningCurve(): Promise<LearningCurve> {
    const { sample, sampling } = this.dataset;
    const trials: Trial[] = [];
    for (const stride of CURVE_STRIDES) {
      const folds = sample.folds.map((fold, row) =>
        fold === 0 ? 0 : row % stride === 0 ? TRAINING : LEFT_OUT,
      );
      const isDone = stride === 1 && !sampling.folds;
      const trial = isDone
        ? this.trial
        : await retrain(
            this.recipe,
            this.trial,
            { ...this.dataset, sample: { ...sample, folds } },
            named(this.context, 'Learning curve'),
            true,
          );
      if (trial) trials.push(trial);
    }
    const [half, whole] = [trials.at(-2), trials.at(-1)];
    return {
      points: trials.map(({ train, test }) => ({
        train: train.labels.length,
        ...balanceOf(countPredictions(test, sample.labelling).confusion),
        logLoss: countPredictions(test, sample.labelling).logLoss,
      })),
      lastDoubling: half && whole ? pairedDifference(whole.test, half.test) : null,
    };
  }
}
