import { gradientKernel } from '../../kernels/learning/gradients.js';
import { eachBlock } from '../../kernels/rows.js';
import { applyLinear } from '../linear.js';
import type { Linear } from '../linear.js';
import { pickSparse, rowsWhere } from '../../math/matrix.js';
import type { SparseMatrix } from '../../math/matrix.js';
import { Random } from '../../math/random.js';

/** The vocabulary has the commonest terms first. */
const TOPIC_TERMS = 5000;
const SAMPLE_ROWS = 20_000;
const PASSES = 5;

/**
 * Latent semantic analysis (Deerwester et al., 1990) by subspace iteration. The topics tell the
 * trainer what a review is about and in what mood, which changes what its other traits mean.
 * The result has weights for the first terms only.
 */
export function fitTopics(terms: SparseMatrix, topics: number, seed: number): Linear {
  const stride = Math.ceil(terms.starts.length / SAMPLE_ROWS);
  const sample = pickSparse(
    terms,
    rowsWhere(terms.starts.length, (row) => row % stride === 0),
  );
  const inputs = Math.min(terms.width, TOPIC_TERMS);
  const random = new Random(seed, 3);
  let fitted: Linear = {
    weights: Float32Array.from({ length: inputs * topics }, () => random.next() - 0.5),
    intercepts: new Float32Array(topics),
  };
  const kernel = gradientKernel(terms.width, topics);
  for (let pass = 0; pass < PASSES; pass++) {
    const scores = applyLinear(fitted, sample);
    kernel.table.fill(0);
    eachBlock(sample, kernel, (first, rows) => {
      for (let row = 0; row < rows; row++)
        kernel.outputs.set(
          scores.subarray((first + row) * topics, (first + row + 1) * topics),
          row * kernel.stride,
        );
      kernel.addSlopes(rows);
    });
    const weights = new Float64Array(inputs * topics).map(
      (_, at) => kernel.table[(2 * Math.floor(at / topics) + 1) * kernel.stride + (at % topics)],
    );
    fitted = { ...fitted, weights: new Float32Array(orthonormalize(weights, topics)) };
  }
  return fitted;
}

/** Gram-Schmidt on the columns, in place. One that adds no new direction becomes zero. */
function orthonormalize(matrix: Float64Array, width: number): Float64Array {
  const dot = (a: number, b: number): number => {
    let total = 0;
    for (let at = 0; at < matrix.length; at += width) total += matrix[at + a] * matrix[at + b];
    return total;
  };
  for (let column = 0; column < width; column++) {
    const before = dot(column, column);
    for (let earlier = 0; earlier < column; earlier++) {
      const overlap = dot(column, earlier);
      for (let at = 0; at < matrix.length; at += width)
        matrix[at + column] -= overlap * matrix[at + earlier];
    }
    const left = dot(column, column);
    const scale = left > 1e-12 * before ? 1 / Math.sqrt(left) : 0;
    for (let at = 0; at < matrix.length; at += width) matrix[at + column] *= scale;
  }
  return matrix;
}
