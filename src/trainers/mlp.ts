import * as z from 'zod';
import { Random } from '../math/random.js';
import type { Network } from '../model/predictor.js';
import { sum } from '../math/sum.js';
import type { RowLoss } from './linear/fit.js';
import { minimize } from './linear/lbfgs.js';
import { scorePerClass, softmaxLoss } from './linear/softmax-loss.js';
import { squaredLoss, standardized } from './losses.js';
import { defineTrainer } from './trainer.js';
import type { Examples } from './trainer.js';

const settings = z.strictObject({
  units: z.int().min(1).max(256).default(12),
  l2: z.number().min(0).default(0.002),
  iterations: z.int().min(1).default(200),
  terms: z.int().min(0).default(0),
});
type Settings = z.output<typeof settings>;

/**
 * A small network of tanh units, fitted by L-BFGS. Unlike trees it is smooth, so a small change to
 * a review makes a small change to its score.
 */
export const mlp = defineTrainer({
  settings,
  search: { units: [4, 8, 12, 24], l2: [0.0002, 0.0006, 0.002, 0.006, 0.02] },
  needs: ({ terms }) => ({ terms, traits: 'standardized' }),
  fit(examples, chosen, seed) {
    const { labels, classes } = examples;
    const network = fitNetwork(examples, softmaxLoss(labels, classes), classes - 1, chosen, seed);
    return { ...network, output: scorePerClass(network.output, classes) };
  },
  regress(examples, chosen, seed) {
    const { values, mean, deviation } = standardized(examples.values);
    const network = fitNetwork(examples, squaredLoss(values), 1, chosen, seed);
    const output = {
      weights: network.output.weights.map((weight) => weight * deviation),
      intercepts: network.output.intercepts.map((intercept) => intercept * deviation + mean),
    };
    return { ...network, output };
  },
});

function fitNetwork(
  { features, weights }: Pick<Examples, 'features' | 'weights'>,
  loss: RowLoss,
  outputs: number,
  { units, l2, iterations }: Settings,
  seed: number,
): Network {
  const { width, starts, ends, columns, values } = features;
  // One vector holds the hidden layer's weights, the output layer's, and then their intercepts.
  const outputAt = width * units;
  const hiddenInterceptsAt = outputAt + units * outputs;
  const outputInterceptsAt = hiddenInterceptsAt + units;
  const total = sum(weights) || 1;
  const [hidden, slopes] = [new Float64Array(units), new Float64Array(outputs)];

  const forward = (point: Float64Array, row: number): void => {
    for (let unit = 0; unit < units; unit++) hidden[unit] = point[hiddenInterceptsAt + unit];
    for (let at = starts[row]; at < ends[row]; at++)
      for (let unit = 0; unit < units; unit++)
        hidden[unit] += point[columns[at] * units + unit] * values[at];
    for (let unit = 0; unit < units; unit++) hidden[unit] = Math.tanh(hidden[unit]);
    for (let output = 0; output < outputs; output++) {
      slopes[output] = point[outputInterceptsAt + output];
      for (let unit = 0; unit < units; unit++)
        slopes[output] += point[outputAt + unit * outputs + output] * hidden[unit];
    }
  };
  const backward = (point: Float64Array, row: number, gradient: Float64Array): void => {
    for (let output = 0; output < outputs; output++)
      gradient[outputInterceptsAt + output] += slopes[output] *= weights[row] / total;
    for (let unit = 0; unit < units; unit++) {
      let slope = 0;
      for (let output = 0; output < outputs; output++) {
        gradient[outputAt + unit * outputs + output] += slopes[output] * hidden[unit];
        slope += slopes[output] * point[outputAt + unit * outputs + output];
      }
      gradient[hiddenInterceptsAt + unit] += hidden[unit] = slope * (1 - hidden[unit] ** 2);
    }
    for (let at = starts[row]; at < ends[row]; at++)
      for (let unit = 0; unit < units; unit++)
        gradient[columns[at] * units + unit] += hidden[unit] * values[at];
  };
  const objective = (point: Float64Array, gradient: Float64Array): number => {
    let value = 0;
    gradient.fill(0);
    for (let at = 0; at < hiddenInterceptsAt; at++) {
      gradient[at] = l2 * point[at];
      value += (l2 / 2) * point[at] ** 2;
    }
    for (let row = 0; row < weights.length; row++) {
      forward(point, row);
      value += (weights[row] / total) * loss(row, slopes);
      backward(point, row, gradient);
    }
    return value;
  };

  const random = new Random(seed);
  const start = Float64Array.from({ length: outputInterceptsAt + outputs }, (_, at) =>
    at < outputInterceptsAt ? (random.next() - 0.5) / Math.sqrt(at < outputAt ? width : units) : 0,
  );
  const fitted = Float32Array.from(minimize(objective, start, iterations, 1e-7));
  return {
    kind: 'network',
    activation: 'tanh',
    hidden: {
      weights: fitted.slice(0, outputAt),
      intercepts: fitted.slice(hiddenInterceptsAt, outputInterceptsAt),
    },
    output: {
      weights: fitted.slice(outputAt, hiddenInterceptsAt),
      intercepts: fitted.slice(outputInterceptsAt),
    },
  };
}
