import { emptyDense, rowsWhere } from '../../math/matrix.js';
import type { DenseMatrix } from '../../math/matrix.js';
import { pickOutcomes } from '../../features/outcomes.js';
import type { Outcomes } from '../../features/outcomes.js';
import { pickFeatures } from '../../features/projection.js';
import type { Features } from '../../features/projection.js';
import { stackTraits } from '../../features/stack.js';
import type { Stack } from '../../features/stack.js';
import { tracked } from './context.js';
import type { TrainingContext } from './context.js';

/** With many rows a smaller share of them fits as well, and an even number divides among threads. */
const foldsFor = (rows: number): number => (rows > 250_000 ? 2 : rows > 100_000 ? 4 : 5);

/**
 * Each row's outputs come from the model that did not see it. The stack is those models' mean.
 * Rows with the same key in `together` share a fold.
 */
export async function fitStackOutOfFold(
  features: Features,
  lengths: number[],
  outcomes: Outcomes,
  together: Float64Array | undefined,
  context: TrainingContext,
): Promise<{ stack: Stack; traits: DenseMatrix }> {
  const count = outcomes.labels.length;
  const folds = foldsFor(context.standsInFor ?? count);
  const foldOf = foldsKeeping(together, folds);
  const tasks = Array.from({ length: folds }, (_, fold) => {
    const rows = rowsWhere(count, (row) => foldOf(row) !== fold);
    return context.threads.run('fitStack', {
      features: pickFeatures(features, rows),
      outcomes: pickOutcomes(outcomes, rows),
      lengths,
    });
  });
  const models = await tracked(context, 'Weighing the words', tasks);
  const traits = emptyDense(count, models[0].intercepts.length, true);
  models.forEach((model, fold) => {
    const rows = rowsWhere(count, (row) => foldOf(row) === fold);
    const held = pickFeatures(features, rows);
    const { values, width } = stackTraits(model, held.terms, held.traits);
    rows.forEach((row, index) =>
      traits.values.set(values.subarray(index * width, (index + 1) * width), row * width),
    );
  });
  return { stack: meanOf(models), traits };
}

/** Deals the groups out in turn. With too few of them, it deals out the rows. */
function foldsKeeping(keys: Float64Array | undefined, folds: number): (row: number) => number {
  const places = new Map([...new Set(keys)].map((key, place) => [key, place]));
  return (row) => {
    const isGrouped = keys && places.size > folds && !Number.isNaN(keys[row]);
    return (isGrouped ? (places.get(keys[row]) ?? 0) : row) % folds;
  };
}

function meanOf(models: Stack[]): Stack {
  const mean = (parts: Float32Array[]): Float32Array =>
    parts[0].map((_, at) => parts.reduce((total, part) => total + part[at], 0) / parts.length);
  const dense = models.flatMap((model) => model.dense ?? []);
  return {
    weights: mean(models.map(({ weights }) => weights)),
    intercepts: mean(models.map(({ intercepts }) => intercepts)),
    ...(dense.length > 0 && {
      dense: {
        weights: mean(dense.map(({ weights }) => weights)),
        means: mean(dense.map(({ means }) => means)),
      },
    }),
  };
}
