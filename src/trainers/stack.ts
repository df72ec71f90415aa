import type { Linear } from '../features/linear.js';
import type { SparseMatrix } from '../math/matrix.js';
import type { Outcomes } from '../features/outcomes.js';
import { fitProjection, project } from '../features/projection.js';
import type { Features } from '../features/projection.js';
import type { Stack } from '../features/stack.js';
import { sum } from '../math/sum.js';
import { fitLinear } from './linear/fit.js';
import type { RowLoss } from './linear/fit.js';
import { softmaxLoss } from './linear/softmax-loss.js';
import { flagLoss, squaredLoss, standardized } from './losses.js';

interface Task {
  outputs: number;
  loss: RowLoss;
  /** On the summed loss, so that more rows earn larger weights. */
  penalty: number;
  iterations: number;
  tolerance: number;
}

/** These bring a squared error's curvature near that of a log loss, as they share one penalty. */
const ERROR_WEIGHTS = { votes: 0.8, target: 0.5 };

/**
 * The linear model of the words that is stacked under the trainer (Wolpert, 1992). It reads the
 * `traits` too, where it is given any. The last of those are lists of these `lengths`.
 */
export function fitStack(
  { terms, traits }: Features,
  outcomes: Outcomes,
  lengths: readonly number[],
): Stack {
  const { outputs, loss, penalty, iterations, tolerance } =
    outcomes.kind === 'votes' ? voteTask(outcomes) : targetTask(outcomes);
  const { weights } = outcomes;
  const l2 = penalty / Math.max(1, sum(weights));
  const fit = (features: SparseMatrix): Linear =>
    fitLinear({
      features,
      weights,
      outputs,
      loss,
      l2,
      standardize: false,
      iterations,
      tolerance,
    });
  if (traits.width === 0) return fit(terms);

  const scaling = fitProjection({ terms, traits }, { traits: 'standardized' });
  // A list as a whole gets the scale of one trait, and so the weight of all the terms.
  let end = traits.width;
  for (const length of lengths.toReversed())
    for (let left = length; left > 0; left--) scaling.scales[--end] /= Math.sqrt(length);
  const fitted = fit(project({ terms, traits }, { ...scaling, flagged: new Uint32Array(0) }));
  const denseWeights = fitted.weights
    .slice(terms.width * outputs)
    .map((weight, at) => weight * scaling.scales[Math.floor(at / outputs)]);
  return {
    weights: fitted.weights.slice(0, terms.width * outputs),
    intercepts: fitted.intercepts,
    dense: { weights: denseWeights, means: scaling.means },
  };
}

/**
 * Beside the bucket, it predicts how many votes a review draws, and their balance with each vote
 * as evidence: 1 of 1 counts for less than 100 of 100.
 */
function voteTask({ classes, labels, ratios, votes }: Outcomes): Task {
  const attention = votes.map((count) => Math.log1p(count));
  const balance = ratios.map((ratio, row) =>
    Math.log((ratio * votes[row] + 1) / ((1 - ratio) * votes[row] + 1)),
  );
  const bucketLoss = softmaxLoss(labels, classes);
  const [attentionLoss, balanceLoss] = [attention, balance].map((values, at) =>
    squaredLoss(standardized(values).values, classes - 1 + at, ERROR_WEIGHTS.votes),
  );
  return {
    outputs: classes + 1,
    loss: (row, outputs) =>
      bucketLoss(row, outputs) + (attentionLoss(row, outputs) + balanceLoss(row, outputs)),
    penalty: 2,
    iterations: 12,
    tolerance: 1e-5,
  };
}

/** A rating or a class follows the words more closely than votes do, and so bears a closer fit. */
function targetTask({ kind, classes, labels, ratios, flags }: Outcomes): Task {
  const [own, ownLoss] =
    kind === 'number'
      ? [1, squaredLoss(standardized(ratios).values, 0, ERROR_WEIGHTS.target)]
      : [classes - 1, softmaxLoss(labels, classes)];
  const othersLoss = flagLoss(flags, own);
  return {
    outputs: own + flags.width,
    loss: (row, outputs) => ownLoss(row, outputs) + othersLoss(row, outputs),
    penalty: 0.6,
    iterations: 120,
    tolerance: 1e-7,
  };
}
