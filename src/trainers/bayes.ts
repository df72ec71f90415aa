import * as z from 'zod';
import { classWeights } from '../features/outcomes.js';
import { sum } from '../math/sum.js';
import { defineTrainer } from './trainer.js';

/** Multinomial naive Bayes. As in Spark ML, the prior is smoothed too. */
export const bayes = defineTrainer({
  settings: z.strictObject({ smoothing: z.number().positive().default(1) }),
  search: { smoothing: [0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100] },
  needs: () => ({ traits: 'none' }),
  fit(examples, { smoothing }) {
    const { labels, weights, classes } = examples;
    const { width, starts, ends, columns, values } = examples.features;
    const counts = new Float64Array(width * classes).fill(smoothing);
    for (let row = 0; row < labels.length; row++) {
      const [label, weight] = [labels[row], weights[row]];
      for (let at = starts[row], end = ends[row]; at < end; at++)
        counts[columns[at] * classes + label] += weight * values[at];
    }
    const totals = new Float64Array(classes);
    counts.forEach((count, at) => (totals[at % classes] += count));
    const priors = classWeights(examples).map((weight) => weight + smoothing);
    return {
      kind: 'linear',
      link: 'softmax',
      weights: Float32Array.from(counts, (count, at) => Math.log(count / totals[at % classes])),
      intercepts: Float32Array.from(priors, (prior) => Math.log(prior / sum(priors))),
    };
  },
});
