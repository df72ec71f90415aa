import type { Linear } from '../../features/linear.js';
import type { SparseMatrix } from '../../features/matrix.js';
import { sum } from '../../features/outcomes.js';
import { minimize } from './lbfgs.js';

/** Returns a row's loss for these outputs, and replaces each output by the loss's slope in it. */
export type RowLoss = (row: number, outputs: Float64Array) => number;

export interface LinearProblem {
  features: SparseMatrix;
  weights: Float32Array;
  outputs: number;
  loss: RowLoss;
  /** The objective is the mean loss + (l2 / 2) × the sum of squared weights. */
  l2: number;
  /** Penalize each weight times its feature's standard deviation, as Spark ML does. */
  standardize: boolean;
  iterations: number;
  tolerance: number;
}

/**
 * Fits a linear map under any convex loss. The search runs on centred and scaled features, where
 * it needs far fewer steps, but the matrix is never changed: both are folded into the weights.
 */
export function fitLinear(problem: LinearProblem): Linear {
  const { features, outputs } = problem;
  const { width } = features;
  // Outputs are computed in pairs.
  const stride = outputs + (outputs % 2);
  const { means, scales, penalties } = conditioning(problem);
  const weights = new Float64Array((width + 1) * stride);
  const interceptsAt = width * stride;

  const unfold = (point: Float64Array): void => {
    weights.set(point.subarray(interceptsAt), interceptsAt);
    for (let column = 0; column < width; column++) {
      for (let output = 0; output < stride; output++) {
        const weight = (weights[column * stride + output] =
          point[column * stride + output] * scales[column]);
        weights[interceptsAt + output] -= weight * means[column];
      }
    }
  };
  const objective = (point: Float64Array, gradient: Float64Array): number => {
    unfold(point);
    let value = meanLoss(problem, weights, gradient.fill(0), stride);
    for (let column = 0; column < width; column++) {
      for (let output = 0; output < stride; output++) {
        const at = column * stride + output;
        const centred = gradient[at] - means[column] * gradient[interceptsAt + output];
        gradient[at] = centred * scales[column] + penalties[column] * point[at];
        value += 0.5 * penalties[column] * point[at] * point[at];
      }
    }
    return value;
  };
  unfold(
    minimize(objective, new Float64Array(weights.length), problem.iterations, problem.tolerance),
  );
  const fitted = new Float32Array((width + 1) * outputs);
  for (let at = 0; at < fitted.length; at++)
    fitted[at] = weights[Math.floor(at / outputs) * stride + (at % outputs)];
  return { weights: fitted.slice(0, width * outputs), intercepts: fitted.slice(width * outputs) };
}

function conditioning({
  features,
  weights,
  l2,
  standardize,
}: LinearProblem): Record<'means' | 'scales' | 'penalties', Float64Array> {
  const { width, starts, ends, columns, values } = features;
  const [means, squares] = [new Float64Array(width), new Float64Array(width)];
  const total = sum(weights) || 1;
  for (let row = 0; row < starts.length; row++) {
    const share = weights[row] / total;
    for (let at = starts[row], end = ends[row]; at < end; at++) {
      means[columns[at]] += share * values[at];
      squares[columns[at]] += share * values[at] * values[at];
    }
  }
  const variances = squares.map((square, column) => {
    const variance = square - means[column] ** 2;
    return variance > 1e-10 * square ? variance : 0;
  });
  // Without `standardize`, this scale evens out the curvature and leaves the optimum as it is.
  const scales = variances.map((variance) =>
    variance === 0 ? 0 : 1 / Math.sqrt(standardize ? variance : variance + 4 * l2),
  );
  return {
    means,
    scales,
    penalties: scales.map((scale) => (standardize ? l2 : l2 * scale * scale)),
  };
}

/** The hot loop: one pass over the matrix gives both the loss and its gradient. */
function meanLoss(
  problem: LinearProblem,
  weights: Float64Array,
  gradient: Float64Array,
  stride: number,
): number {
  const { starts, ends, columns, values, width } = problem.features;
  const outputs = new Float64Array(stride);
  const interceptsAt = width * stride;
  const total = sum(problem.weights) || 1;
  let loss = 0;
  for (let row = 0; row < starts.length; row++) {
    const share = problem.weights[row] / total;
    if (share === 0) continue;
    const start = starts[row];
    const end = ends[row];
    for (let pair = 0; pair < stride; pair += 2) {
      let a = weights[interceptsAt + pair];
      let b = weights[interceptsAt + pair + 1];
      for (let at = start; at < end; at++) {
        const offset = (Math.imul(columns[at], stride) + pair) | 0;
        const value = values[at];
        a += weights[offset] * value;
        b += weights[offset + 1] * value;
      }
      outputs[pair] = a;
      outputs[pair + 1] = b;
    }
    loss += share * problem.loss(row, outputs);
    for (let pair = 0; pair < stride; pair += 2) {
      const a = share * outputs[pair];
      const b = share * outputs[pair + 1];
      gradient[interceptsAt + pair] += a;
      gradient[interceptsAt + pair + 1] += b;
      for (let at = start; at < end; at++) {
        const offset = (Math.imul(columns[at], stride) + pair) | 0;
        const value = values[at];
        gradient[offset] += a * value;
        gradient[offset + 1] += b * value;
      }
    }
  }
  return loss;
}
