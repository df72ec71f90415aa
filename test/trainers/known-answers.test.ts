import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { Random } from '../../src/math/random.js';
import { fitCalibration } from '../../src/trainers/calibrate.js';
import type { Trees } from '../../src/model/trees.js';
import { largestGap } from '../support/matrix.js';
import { fit } from './fit.js';

const known = JSON.parse(readFileSync('test/trainers/known-answers.json', 'utf8'));

describe('against scikit-learn, on weighted rows', () => {
  it.each([
    ['logistic', 'logistic', { l2: 0.05, tolerance: 0 }],
    ['standardizedLogistic', 'logistic', { l2: 0.05, tolerance: 0, standardize: true }],
    ['bayes', 'bayes', {}],
    ['tree', 'forest', { trees: 1, depth: 3, bootstrap: false, draw: 'all' }],
  ] as const)('%s gives the same probabilities', async (answer, trainer, settings) => {
    const { probabilities } = await fit(trainer, known, settings);
    expect(
      largestGap(probabilities(known.newRows.slice(0, 20)).flat(), known[answer].flat()),
    ).toBeLessThan(1e-5);
  });

  it('boosting reaches the same log loss on new rows', async () => {
    const { probabilities } = await fit('boosting', known, {
      depth: 2,
      l2: 1,
      minLeafRows: 20,
      learningRate: 0.05,
      rounds: 120,
      patience: 0,
    });
    const loss =
      probabilities(known.newRows).reduce(
        (total, row, at) => total - Math.log(row[known.newLabels[at]]),
        0,
      ) / known.newRows.length;
    expect(loss).toBeLessThan(known.boostingLogLoss + 0.02);
  });
});

it("naive Bayes smooths its prior, as Spark's does", async () => {
  const { probabilities } = await fit('bayes', {
    rows: [
      [0, 0],
      [0, 1],
      [1, 0],
    ],
    labels: [0, 0, 1],
    weights: [0.1, 0.5, 1],
    classes: 2,
  });
  expect(probabilities([[1, 0]])[0][0]).toBeCloseTo(12 / 37, 6);
});

describe('boosting', () => {
  const random = new Random(5);
  const labels = Array.from({ length: 900 }, () => random.below(3));

  it('learns from a value being missing', async () => {
    const rows = labels.map((label) => [[-1 - random.next(), NaN, 1 + random.next()][label]]);
    const { probabilities } = await fit('boosting', { rows, labels });
    probabilities([[-1.5], [NaN], [1.5]]).forEach((row, label) =>
      expect(row[label]).toBeGreaterThan(0.9),
    );
  });

  it('stops early on noise', async () => {
    const { predictor } = await fit(
      'boosting',
      { rows: labels.map(() => [random.next(), random.next()]), labels },
      { rounds: 500, l2: 1, learningRate: 0.2 },
    );
    expect((predictor as Trees).roots.length).toBeLessThan(100);
  });
});

it.each(['ml-random-forest', 'ml-logistic-regression'] as const)(
  '%s refuses a size that it could not finish',
  async (name) => {
    const data = { rows: Array(30_000).fill(Array(20).fill(1)), labels: Array(30_000).fill(0) };
    await expect(
      fit(name, data, name === 'ml-random-forest' ? {} : { steps: 10_000 }),
    ).rejects.toThrow(/would need about \d+ minutes[^]*--max-rows/);
  },
);

it('calibration tones down a model that is too sure', () => {
  // It says 99% and is right three times in four.
  const labels = Uint8Array.from({ length: 4000 }, (_, row) => (row % 2) ^ Number(row % 8 < 2));
  const probabilities = Float64Array.from({ length: 8000 }, (_, at) =>
    (at >> 1) % 2 === at % 2 ? 0.99 : 0.01,
  );
  const { sharpness } = fitCalibration(probabilities, {
    labels,
    weights: new Float32Array(4000).fill(1),
    classes: 2,
  });
  expect(sharpness).toBeCloseTo(Math.log(3) / Math.log(99), 2);
});
