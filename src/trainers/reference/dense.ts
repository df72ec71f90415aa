import { HelpfulError } from '../../common/errors.js';
import { rowsWhere, scatter } from '../../math/matrix.js';
import { Random } from '../../math/random.js';
import type { Examples } from '../trainer.js';

export interface DenseExamples {
  rows: number[][];
  labels: number[];
}

/**
 * Plain arrays for the mljs libraries. These take no weights, so rows of unequal weight are
 * drawn in proportion to it instead (systematic resampling).
 */
export function toDense({ features, labels, weights }: Examples, seed: number): DenseExamples {
  const present = rowsWhere(labels.length, (row) => weights[row] > 0);
  const step = present.reduce((total, row) => total + weights[row], 0) / present.length;
  const dense: DenseExamples = { rows: [], labels: [] };
  let ahead = new Random(seed).next() * step;
  for (const row of present) {
    const values = new Float32Array(Math.max(1, features.width));
    scatter(features, row, values);
    for (ahead -= weights[row]; ahead < 0; ahead += step) {
      dense.rows.push([...values]);
      dense.labels.push(labels[row]);
    }
  }
  return dense;
}

const MOST_SECONDS = 120;

export function refuseIfSlow(
  trainer: string,
  seconds: number,
  { labels, features }: Examples,
  settings: string,
): void {
  if (seconds <= MOST_SECONDS) return;
  throw new HelpfulError(
    `${trainer} would need about ${Math.ceil(seconds / 60)} minutes for ${labels.length} rows of ${features.width} features.`,
    `It is a reference for small samples. Lower --max-rows, or its ${settings} in a recipe.`,
  );
}
