// What a report says of the chosen model, beyond its figures on the test rows.
import { countPredictions } from '../evaluation/evaluation.js';
import type { Importance } from '../evaluation/importance.js';
import { balanceOf } from '../evaluation/confusion.js';
import type { Balance } from '../evaluation/confusion.js';
import { Z_95 } from '../evaluation/intervals.js';
import { findMistakes } from '../evaluation/mistakes.js';
import type { Mistake } from '../evaluation/mistakes.js';
import { bucketSizes, pairedDifference } from '../evaluation/predictions.js';
import type { Difference, Predictions } from '../evaluation/predictions.js';
import { groupsOf } from '../features/groups.js';
import { rowsWhere } from '../features/matrix.js';
import { likeliest } from '../model/pipeline.js';
import { sum } from '../sum.js';
import { runTrials } from './candidates.js';
import type { Drawn, Trial } from './candidates.js';
import { encodeUnseen } from './encoding.js';
import type { Recipe } from './recipe.js';
import type { Sample } from './sample.js';
import { LEFT_OUT, TRAINING } from './split.js';
import { weightedOutcomes } from './weights.js';
import { named } from './workshop.js';
import type { Workshop } from './workshop.js';

/** The same recipe, trained and tested as it would be deployed. */
export interface Outlook extends Balance {
  on: 'product' | 'time';
  train: number;
  test: number;
}

export interface LearningCurve {
  points: (Balance & { train: number; logLoss: number })[];
  /** All the training rows less half of them, on the same test rows. */
  lastDoubling: Difference | null;
}

const IMPORTANCE_ROWS = 1500;
/** The outlook is a guide, and must not take as long as the model itself. */
const OUTLOOK_ROWS = 20_000;
const OUTLOOK_TEST_SHARE = 0.2;
const FEWEST_ROWS_A_BUCKET = 5;
const CURVE_STRIDES = [8, 4, 2, 1];

export class Diagnostics {
  constructor(
    private readonly recipe: Recipe,
    private readonly draw: Drawn,
    private readonly trial: Trial,
    private readonly workshop: Workshop,
  ) {}

  async importance(): Promise<Importance | null> {
    const {
      draw: { sample, isBalanced },
      trial: { firstTested: estimator },
      workshop,
    } = this;
    if (estimator.encoding.typicalTraits.length === 0) return null;
    const tested = rowsWhere(sample.folds.length, (row) => sample.folds[row] === 0);
    const stride = Math.ceil(tested.length / IMPORTANCE_ROWS);
    const rows = tested.filter((_, at) => at % stride === 0);
    return workshop.threads.run('permutationImportance', {
      estimator,
      features: await encodeUnseen(sample, rows, estimator.encoding, workshop),
      truth: weightedOutcomes(sample, rows, { balance: isBalanced ? 'weight' : 'none' }),
      seed: workshop.seed,
    });
  }

  async mistakes(): Promise<Mistake[]> {
    const { test, testRows } = this.trial;
    const found = findMistakes(test);
    const excerpts = await this.workshop.threads.run('readExcerpts', {
      texts: this.draw.sample.texts,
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

  /** Empty unless the model reads history. `hasTestFiles` keeps their rows out of it. */
  async outlook(hasTestFiles: boolean): Promise<Outlook[]> {
    const { sample, sampling } = this.draw;
    if (!this.recipe.outlook || !groupsOf(this.trial.features).history) return [];
    const { folds, facts } = sample;
    const usable = (keys: Float64Array): Uint32Array =>
      someProducts(
        facts.product,
        rowsWhere(
          folds.length,
          (row) => !Number.isNaN(keys[row]) && !(hasTestFiles && folds[row] === 0),
        ),
      );
    const cases = (['product', 'time'] as const).filter(
      (on) => on !== sampling.splitBy || hasTestFiles,
    );
    const outlooks = await Promise.all(
      cases.map(async (on) => {
        const keys = on === 'product' ? facts.product : facts.day;
        const split = splitOffLast(keys, usable(keys));
        const trial = await this.retrain(
          split,
          on === 'product' ? 'New products' : 'Latest reviews',
          on,
        );
        return trial
          ? {
              on,
              ...this.balanceByProduct(trial),
              train: trial.train.labels.length,
              test: trial.test.labels.length,
            }
          : [];
      }),
    );
    return outlooks.flat();
  }

  async learningCurve(): Promise<LearningCurve> {
    const { sample, sampling } = this.draw;
    const trials: Trial[] = [];
    for (const stride of CURVE_STRIDES) {
      const folds = sample.folds.map((fold, row) =>
        fold === 0 ? 0 : row % stride === 0 ? TRAINING : LEFT_OUT,
      );
      const isDone = stride === 1 && !sampling.folds;
      const trial = isDone
        ? this.trial
        : await this.retrain(folds, 'Learning curve', sampling.splitBy, true);
      if (trial) trials.push(trial);
    }
    const [half, whole] = [trials.at(-2), trials.at(-1)];
    return {
      points: trials.map(({ train, test }) => ({
        train: train.labels.length,
        ...this.balanceOn(test),
        logLoss: countPredictions(test, sample.labelling).logLoss,
      })),
      lastDoubling: half && whole ? pairedDifference(whole.test, half.test) : null,
    };
  }

  /** A product's reviews stand or fall together, which widens the interval where there are few. */
  private balanceByProduct({ test, testRows }: Trial): Balance {
    const balance = this.balanceOn(test);
    const {
      balancedAccuracy: value,
      balancedAccuracyInterval: [low, high],
    } = balance;
    const sizes = bucketSizes(test);
    const errors = new Map<number, number>();
    testRows.forEach((row, at) => {
      const product = this.draw.sample.facts.product[row] || -row;
      const isRight = likeliest(test.probabilities, at, test.classes) === test.labels[at];
      errors.set(
        product,
        (errors.get(product) ?? 0) +
          (Number(isRight) - value) / sizes[test.labels[at]] / test.classes,
      );
    });
    const reach = Z_95 * Math.sqrt(sum([...errors.values()].map((error) => error ** 2)));
    return {
      ...balance,
      balancedAccuracyInterval: [
        Math.max(0, Math.min(low, value - reach)),
        Math.min(1, Math.max(high, value + reach)),
      ],
    };
  }

  private balanceOn(test: Predictions): Balance {
    return balanceOf(countPredictions(test, this.draw.sample.labelling).confusion);
  }

  /** Trains the chosen candidate on other folds. Undefined where a bucket has too few rows. */
  private async retrain(
    folds: Int8Array,
    stage: string,
    splitBy: Drawn['sampling']['splitBy'],
    needsLogLoss = false,
  ): Promise<Trial | undefined> {
    const {
      draw,
      trial: { features, candidate },
    } = this;
    const sample = { ...draw.sample, folds };
    if (!hasEveryBucket(sample, TRAINING) || !hasEveryBucket(sample, 0)) return undefined;
    const recipe = {
      ...this.recipe,
      features: [features],
      training: [
        { ...candidate.training, calibrate: needsLogLoss && candidate.training.calibrate },
      ],
      trainers: { [candidate.trainer]: [candidate.settings] },
    };
    const sampling = { ...draw.sampling, splitBy, folds: undefined };
    return (await runTrials(recipe, { ...draw, sample, sampling }, named(this.workshop, stage)))[0];
  }
}

function hasEveryBucket({ folds, outcomes }: Sample, fold: number): boolean {
  const sizes = new Array<number>(outcomes.classes).fill(0);
  for (let row = 0; row < folds.length; row++)
    if (folds[row] === fold) sizes[outcomes.labels[row]]++;
  return Math.min(...sizes) >= FEWEST_ROWS_A_BUCKET;
}

/** Whole products where there are many, so that each keeps its history. Keys are hashes. */
function someProducts(products: Float64Array, rows: Uint32Array): Uint32Array {
  const stride = Math.ceil(rows.length / OUTLOOK_ROWS);
  const whole = rows.filter((row) => products[row] % stride === 0);
  const isFair = whole.length > OUTLOOK_ROWS / 3 && whole.length < 1.5 * OUTLOOK_ROWS;
  return isFair ? whole : rows.filter((_, at) => at % stride === 0);
}

/** Folds in which the rows with the highest keys are the test rows. A key is never on both sides. */
function splitOffLast(keys: Float64Array, rows: Uint32Array): Int8Array {
  const sorted = Float64Array.from(rows, (row) => keys[row]).sort();
  const first = sorted[Math.floor(sorted.length * (1 - OUTLOOK_TEST_SHARE))];
  const folds = new Int8Array(keys.length).fill(LEFT_OUT);
  for (const row of rows) folds[row] = keys[row] >= first ? 0 : TRAINING;
  return folds;
}
