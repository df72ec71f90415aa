import type { Linear } from '../../features/linear.js';
import { countEntries } from '../../features/matrix.js';
import type { SparseMatrix } from '../../features/matrix.js';
import { specialized } from '../../specialize.js';
import { sum } from '../../sum.js';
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
  // Outputs are computed two or four at a time.
  const stride = outputs <= 2 ? 2 : 4 * Math.ceil(outputs / 4);
  const { means, scales, penalties } = conditioning(problem);
  // A column's weights and then its slopes lie together, so that one fetch from memory gets both.
  const pitch = 2 * stride;
  const table = new Float64Array((width + 1) * pitch);
  const interceptsAt = width * pitch;
  const [rows, total] = [problem.weights.length, sum(problem.weights) || 1];
  const kernel = specialized(rowKernel, countEntries(features) * problem.iterations);
  const addRow = kernel(features, problem.weights, table, stride, problem.loss);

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
    let value = 0;
    for (let row = 0; row < rows; row++) value += addRow(row) / total;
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

/** The hot loop: one pass over a row gives its share of the loss, and adds to the gradient. */
function rowKernel(
  features: SparseMatrix,
  rowWeights: Float32Array,
  table: Float64Array,
  stride: number,
  loss: RowLoss,
): (row: number) => number {
  const { starts, ends, columns, values } = features;
  const outputs = new Float64Array(stride + 16);
  const pitch = 2 * stride;
  const interceptsAt = features.width * pitch;
  const isWide = stride > 2;
  const predict = (start: number, end: number, first: number): void => {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let at = start; at < end; at++) {
      const offset = columns[at] * pitch + first;
      const value = values[at];
      a += table[offset] * value;
      b += table[offset + 1] * value;
      if (!isWide) continue;
      c += table[offset + 2] * value;
      d += table[offset + 3] * value;
    }
    outputs[first] = a;
    outputs[first + 1] = b;
    outputs[first + 2] = c;
    outputs[first + 3] = d;
  };
  const learn = (start: number, end: number, first: number): void => {
    const a = outputs[first];
    const b = outputs[first + 1];
    const c = outputs[first + 2];
    const d = outputs[first + 3];
    for (let at = start; at < end; at++) {
      const offset = columns[at] * pitch + stride + first;
      const value = values[at];
      table[offset] += a * value;
      table[offset + 1] += b * value;
      if (!isWide) continue;
      table[offset + 2] += c * value;
      table[offset + 3] += d * value;
    }
  };
  return (row) => {
    const start = starts[row] | 0;
    const end = ends[row] | 0;
    for (let first = 0; first < stride; first += 4) predict(start, end, first);
    for (let at = 0; at < stride; at++) outputs[at] += table[interceptsAt + at];
    const value = rowWeights[row] * loss(row, outputs);
    for (let at = 0; at < stride; at++)
      table[interceptsAt + stride + at] += outputs[at] *= rowWeights[row];
    for (let first = 0; first < stride; first += 4) learn(start, end, first);
    return value;
  };
}
