import type { Linear } from '../features/linear.js';
import type { SparseMatrix } from '../features/matrix.js';
import type { Outcomes } from '../features/outcomes.js';
import { sum } from '../sum.js';
import { fitLinear } from './linear/fit.js';
import { softmaxLoss } from './linear/softmax-loss.js';

/** The penalty on the summed loss, so that more rows earn larger weights. */
const PENALTY = 2;
const ITERATIONS = 12;
/** Brings the squared errors' curvature near that of the log loss, as they share one penalty. */
const ERROR_WEIGHT = 0.8;

/**
 * The linear model of the words that is stacked under the trainer (Wolpert, 1992). Beside the
 * bucket, it predicts how many votes a review draws, and their balance with each vote as
 * evidence: 1 of 1 counts for less than 100 of 100.
 */
export function fitStack(terms: SparseMatrix, outcomes: Outcomes): Linear {
  const { classes, labels, weights, ratios, votes } = outcomes;
  const attention = standardized(votes.map((count) => Math.log1p(count)));
  const balance = standardized(
    ratios.map((ratio, row) => Math.log((ratio * votes[row] + 1) / ((1 - ratio) * votes[row] + 1))),
  );
  const bucketLoss = softmaxLoss(labels, classes);
  const first = classes - 1;
  const loss = (row: number, outputs: Float64Array): number => {
    const attentionError = outputs[first] - attention[row];
    const balanceError = outputs[first + 1] - balance[row];
    outputs[first] = ERROR_WEIGHT * attentionError;
    outputs[first + 1] = ERROR_WEIGHT * balanceError;
    return (
      bucketLoss(row, outputs) + (ERROR_WEIGHT / 2) * (attentionError ** 2 + balanceError ** 2)
    );
  };
  const l2 = PENALTY / Math.max(1, sum(weights));
  return fitLinear({
    features: terms,
    weights,
    outputs: classes + 1,
    loss,
    l2,
    standardize: false,
    iterations: ITERATIONS,
    tolerance: 1e-5,
  });
}

function standardized(values: Float32Array): Float32Array {
  const mean = sum(values) / values.length;
  const deviation = Math.sqrt(sum(values.map((value) => (value - mean) ** 2)) / values.length) || 1;
  return values.map((value) => (value - mean) / deviation);
}
