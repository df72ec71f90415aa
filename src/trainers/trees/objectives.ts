import { softmaxRows } from '../../features/linear.js';
import { classWeights } from '../../features/outcomes.js';
import type { Trees } from '../../model/trees.js';
import { sum } from '../../math/sum.js';
import type { Examples, NumberExamples } from '../trainer.js';

/** What boosting minimizes. `scores` has each row's score for each output, row by row. */
export interface Objective {
  link: Trees['link'];
  /** The scores to start from. */
  base: Float64Array;
  loss(row: number, scores: Float64Array): number;
  /** Writes the loss's slope in each output, and then its mean curvature, from `at`. */
  setSlopes(row: number, scores: Float64Array, slopes: Float64Array, at: number): void;
}

export function logLoss(examples: Examples): Objective {
  const { labels, weights, classes } = examples;
  const totals = classWeights(examples).map((weight) => weight + 0.5);
  const probabilities = new Float64Array(classes);
  const predict = (row: number, scores: Float64Array): Float64Array => {
    for (let label = 0; label < classes; label++)
      probabilities[label] = scores[row * classes + label];
    return softmaxRows(probabilities, classes);
  };
  return {
    link: 'softmax',
    base: totals.map((weight) => Math.fround(Math.log(weight / sum(totals)))),
    loss: (row, scores) => -weights[row] * Math.log(predict(row, scores)[labels[row]]),
    setSlopes(row, scores, slopes, at) {
      predict(row, scores);
      let curvature = 0;
      for (let label = 0; label < classes; label++) {
        slopes[at + label] = weights[row] * (probabilities[label] - Number(label === labels[row]));
        curvature += probabilities[label] * (1 - probabilities[label]);
      }
      // Softmax has one direction fewer than it has classes.
      slopes[at + classes] = (weights[row] * curvature) / (classes - 1);
    },
  };
}

export function squaredError({ values, weights }: NumberExamples): Objective {
  const mean = sum(values.map((value, row) => value * weights[row])) / (sum(weights) || 1);
  return {
    link: 'identity',
    base: Float64Array.of(Math.fround(mean)),
    loss: (row, scores) => weights[row] * (scores[row] - values[row]) ** 2,
    setSlopes(row, scores, slopes, at) {
      slopes[at] = weights[row] * (scores[row] - values[row]);
      slopes[at + 1] = weights[row];
    },
  };
}
