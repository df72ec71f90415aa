import * as z from 'zod';
import { defineTrainer } from '../trainer.js';
import { refuseIfSlow, toDense } from './dense.js';

/** Measured: seconds for one value, class and step. */
const SECONDS_A_VALUE = 2e-8;
/** The score of a class that has no rows. */
const NEVER = -30;

/** The `ml-logistic-regression` package: one class against the rest, by gradient descent. */
export const mlLogisticRegression = defineTrainer({
  settings: z.strictObject({
    steps: z.int().min(1).default(100),
    learningRate: z.number().positive().default(0.3),
    terms: z.int().min(0).default(100),
  }),
  search: { learningRate: [0.1, 0.3, 1], terms: [0, 30, 100] },
  needs: ({ terms }) => ({ terms, traits: 'standardized' }),
  async fit(examples, { steps, learningRate }, seed) {
    const {
      classes,
      features: { width },
    } = examples;
    refuseIfSlow(
      'ml-logistic-regression',
      examples.labels.length * width * classes * steps * SECONDS_A_VALUE,
      examples,
      'terms or steps',
    );
    const [{ default: LogisticRegression }, { Matrix }] = await Promise.all([
      import('ml-logistic-regression'),
      import('ml-matrix'),
    ]);
    const { rows, labels } = toDense(examples, seed);
    const present = [...new Set(labels)].sort((a, b) => a - b);
    // The package has no intercept and a fixed step, so it gets a column of ones and even scales.
    const scales = Array.from(
      { length: width },
      (_, column) =>
        1 /
        (Math.sqrt(rows.reduce((total, row) => total + row[column] ** 2, 0) / rows.length) || 1),
    );
    const inputs = new Matrix(
      rows.map((row) => [...scales.map((scale, column) => row[column] * scale), 1]),
    );
    const model = new LogisticRegression({
      numSteps: steps,
      learningRate: learningRate / rows.length,
    });
    model.train(inputs, Matrix.columnVector(labels.map((label) => present.indexOf(label))));
    // Each classifier scores "not this class".
    const weightOf = (label: number, column: number): number | undefined =>
      present.includes(label)
        ? -model.classifiers[present.indexOf(label)].weights.get(0, column)
        : undefined;
    return {
      kind: 'linear',
      link: 'sigmoid',
      weights: Float32Array.from({ length: width * classes }, (_, at) => {
        const column = Math.floor(at / classes);
        return (weightOf(at % classes, column) ?? 0) * scales[column];
      }),
      intercepts: Float32Array.from(
        { length: classes },
        (_, label) => weightOf(label, width) ?? NEVER,
      ),
    };
  },
});
