import { outputsOf } from '../model/predictor.js';
import type { Predictor } from '../model/predictor.js';
import type { Regression } from '../model/regression.js';
import type { Examples, NumberExamples } from './trainer.js';

const NARROWEST_SPREAD = 1e-3;

/** Puts each edge midway between two buckets' values, and takes the spread from the errors. */
export function fitRegression(
  predictor: Predictor,
  { features, values, labels, classes }: NumberExamples & Examples,
): Regression {
  const edges = Array.from({ length: classes - 1 }, (_, bucket) => {
    let [below, above] = [0, 1];
    labels.forEach((label, row) => {
      if (label <= bucket) below = Math.max(below, values[row]);
      else above = Math.min(above, values[row]);
    });
    return (below + above) / 2;
  });
  const squares = outputsOf(predictor, features).reduce(
    (total, estimate, row) => total + (estimate - values[row]) ** 2,
    0,
  );
  // A logistic distribution's deviation is its scale times π / √3.
  const spread = Math.sqrt((3 * squares) / values.length) / Math.PI;
  return { edges, spread: Math.max(NARROWEST_SPREAD, spread) };
}
