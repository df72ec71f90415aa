import type { Linear } from '../../features/linear.js';
import type { RowLoss } from './fit.js';

/**
 * Softmax ignores a shift of all its scores, so K classes need only K - 1 outputs. These are
 * orthonormal (Helmert) contrasts, which leave the L2 penalty, and so the optimum, unchanged.
 * The result has a row for each output and a column for each class.
 */
function contrasts(classes: number): Float64Array {
  return Float64Array.from({ length: (classes - 1) * classes }, (_, at) => {
    const [size, label] = [Math.floor(at / classes) + 1, at % classes];
    return (label < size ? -1 : label === size ? size : 0) / Math.sqrt(size * (size + 1));
  });
}

/** Log loss over the first `classes` - 1 outputs. */
export function softmaxLoss(labels: Uint8Array, classes: number): RowLoss {
  const basis = contrasts(classes);
  const scores = new Float64Array(classes);
  return (row, outputs) => {
    let largest = -Infinity;
    for (let label = 0; label < classes; label++) {
      let score = 0;
      for (let output = 0; output < classes - 1; output++)
        score += outputs[output] * basis[output * classes + label];
      scores[label] = score;
      if (score > largest) largest = score;
    }
    const actual = scores[labels[row]] - largest;
    let total = 0;
    for (let label = 0; label < classes; label++)
      total += scores[label] = Math.exp(scores[label] - largest);
    for (let output = 0; output < classes - 1; output++) {
      let expected = 0;
      for (let label = 0; label < classes; label++)
        expected += scores[label] * basis[output * classes + label];
      outputs[output] = expected / total - basis[output * classes + labels[row]];
    }
    return Math.log(total) - actual;
  };
}

/** Turns a map onto contrasts into one that scores each class. */
export function scorePerClass(fitted: Linear, classes: number): Linear {
  const basis = contrasts(classes);
  const expand = (numbers: Float32Array): Float32Array =>
    Float32Array.from({ length: (numbers.length / (classes - 1)) * classes }, (_, at) => {
      const from = Math.floor(at / classes) * (classes - 1);
      let score = 0;
      for (let output = 0; output < classes - 1; output++)
        score += numbers[from + output] * basis[output * classes + (at % classes)];
      return score;
    });
  return { weights: expand(fitted.weights), intercepts: expand(fitted.intercepts) };
}
