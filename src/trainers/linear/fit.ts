import type { Linear } from '../../features/linear.js';
import type { SparseMatrix } from '../../math/matrix.js';
import { gradientKernel } from '../../kernels/learning/gradients.js';
import type { GradientKernel } from '../../kernels/learning/gradients.js';
import { eachBlock } from '../../kernels/rows.js';
import { sum } from '../../math/sum.js';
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
  const kernel = gradientKernel(width, outputs);
  const { table, stride } = kernel;
  const { means, scales, penalties } = conditioning(problem, kernel);
  const pitch = 2 * stride;
  const interceptsAt = width * pitch;
  const total = sum(problem.weights) || 1;

  const unfold = (point: Float64Array): void => {
    table.fill(0).set(point.subarray(width * stride), interceptsAt);
    for (let column = 0; column < width; column++) {
      for (let output = 0; output < stride; output++) {
        const weight = (table[column * pitch + output] =
          point[column * stride + output] * scales[column]);
        table[interceptsAt + output] -= weight * means[column];
      }
    }
  };
  const objective = (point: Float64Array, gradient: Float64Array): number => {
    unfold(point);
    let value = addLosses(problem, kernel, total);
    for (let output = 0; output < stride; output++)
      gradient[width * stride + output] = table[interceptsAt + stride + output] / total;
    for (let column = 0; column < width; column++) {
      for (let output = 0; output < stride; output++) {
        const at = column * stride + output;
        const slope = table[column * pitch + stride + output] / total;
        const centred = slope - means[column] * gradient[width * stride + output];
        gradient[at] = centred * scales[column] + penalties[column] * point[at];
        value += 0.5 * penalties[column] * point[at] * point[at];
      }
    }
    return value;
  };

  unfold(
    minimize(objective, new Float64Array(table.length / 2), problem.iterations, problem.tolerance),
  );
  const fitted = new Float32Array((width + 1) * outputs);
  for (let at = 0; at < fitted.length; at++)
    fitted[at] = table[Math.floor(at / outputs) * pitch + (at % outputs)];
  return { weights: fitted.slice(0, width * outputs), intercepts: fitted.slice(width * outputs) };
}

/** One pass over the rows, which returns their mean loss and sums their slopes in the table. */
function addLosses(
  { features, weights, loss }: LinearProblem,
  kernel: GradientKernel,
  total: number,
): number {
  const { table, outputs, stride } = kernel;
  const interceptsAt = features.width * 2 * stride;
  const own = new Float64Array(stride);
  let mean = 0;
  eachBlock(features, kernel, (first, rows) => {
    kernel.predict(rows);
    let value = mean;
    for (let row = 0; row < rows; row++) {
      const weight = weights[first + row];
      for (let at = 0; at < stride; at++)
        own[at] = outputs[row * stride + at] + table[interceptsAt + at];
      value += (weight * loss(first + row, own)) / total;
      for (let at = 0; at < stride; at++)
        table[interceptsAt + stride + at] += outputs[row * stride + at] = own[at] * weight;
    }
    mean = value;
    kernel.addSlopes(rows);
  });
  return mean;
}

function conditioning(
  { features, weights, l2, standardize }: LinearProblem,
  kernel: GradientKernel,
): Record<'means' | 'scales' | 'penalties', Float64Array> {
  const total = sum(weights) || 1;
  eachBlock(features, kernel, (first, rows) => {
    for (let row = 0; row < rows; row++) kernel.outputs[row] = weights[first + row] / total;
    kernel.addMoments(rows);
  });
  const [means, squares] = [0, 1].map((moment) =>
    new Float64Array(features.width).map((_, column) => kernel.table[2 * column + moment]),
  );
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
