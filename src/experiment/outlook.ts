import { balanceOf } from '../evaluation/confusion.js';
import type { Balance } from '../evaluation/confusion.js';
import { countPredictions } from '../evaluation/evaluation.js';
import { Z_95 } from '../evaluation/intervals.js';
import { bucketSizes } from '../evaluation/predictions.js';
import { groupsOf } from '../features/groups.js';
import { rowsWhere } from '../math/matrix.js';
import { likeliest } from '../model/pipeline.js';
import { sum } from '../math/sum.js';
import type { Trial } from './fitting/trials.js';
import type { SampledData } from '../sampling/sampler.js';
import type { Recipe } from '../recipes/recipe.js';
import { retrain } from './fitting/retrain.js';
import type { Choice } from './fitting/retrain.js';
import type { Sample } from '../sampling/sample.js';
import { LEFT_OUT, TRAINING } from '../sampling/split.js';
import { named } from './fitting/context.js';
import type { TrainingContext } from './fitting/context.js';

/** The same recipe, trained and tested as it would be deployed. */
export interface Outlook extends Balance {
  on: 'product' | 'time';
  train: number;
  test: number;
}

/** The outlook is a guide, and must not take as long as the model itself. */
const OUTLOOK_ROWS = 20_000;
const OUTLOOK_TEST_SHARE = 0.2;

/** Empty unless the model reads history. The rows of test files are kept out of it. */
export async function outlookOf(
  recipe: Recipe,
  choice: Choice,
  dataset: SampledData,
  context: TrainingContext,
): Promise<Outlook[]> {
  if (!recipe.outlook || !groupsOf(choice.features).history) return [];
  const { sample, sampling } = dataset;
  const { folds, facts } = sample;
  const hasTestFiles = dataset.testData !== undefined;
  const cases = (['product', 'time'] as const).filter(
    (on) => on !== sampling.splitBy || hasTestFiles,
  );
  const standsInFor = rowsWhere(folds.length, (row) => folds[row] === TRAINING).length;
  const outlooks = await Promise.all(
    cases.map(async (on) => {
      const keys = on === 'product' ? facts.product : facts.day;
      const usable = rowsWhere(
        folds.length,
        (row) => !Number.isNaN(keys[row]) && !(hasTestFiles && folds[row] === 0),
      );
      const split = {
        ...dataset,
        sample: { ...sample, folds: splitOffLast(keys, someProducts(facts.product, usable)) },
        sampling: { ...sampling, splitBy: on },
      };
      const trial = await retrain(
        recipe,
        choice,
        split,
        named({ ...context, standsInFor }, on === 'product' ? 'New products' : 'Latest reviews'),
      );
      return trial
        ? {
            on,
            ...balanceByProduct(trial, sample),
            train: trial.train.labels.length,
            test: trial.test.labels.length,
          }
        : [];
    }),
  );
  return outlooks.flat();
}

/** A product's reviews stand or fall together, which widens the interval where there are few. */
function balanceByProduct({ test, testRows }: Trial, sample: Sample): Balance {
  const balance = balanceOf(countPredictions(test, sample.labelling).confusion);
  const {
    balancedAccuracy: value,
    balancedAccuracyInterval: [low, high],
  } = balance;
  const sizes = bucketSizes(test);
  const errors = new Map<number, number>();
  testRows.forEach((row, at) => {
    const product = sample.facts.product[row] || -row;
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
