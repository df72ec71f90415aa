import { expect, it } from '@jest/globals';
import { pickSparse } from '../../src/math/matrix.js';
import { applyLinear } from '../../src/features/linear.js';
import { Random } from '../../src/math/random.js';
import { TfIdfTransformer } from '../../src/features/text/tf-idf.js';
import { fitTopics } from '../../src/features/text/topics.js';
import { sparse } from '../support/matrix.js';
import { expectSameAsTwin } from '../support/twins.js';
import { fit } from '../trainers/fit.js';

const random = new Random(7);
const rows = Array.from({ length: 400 }, () =>
  Array.from({ length: 30 }, () => (random.next() < 0.5 ? 0 : 1 + random.below(70))),
);
const labelsFor = (classes: number) =>
  rows.map(([a, b, c]) => (Number(a > 9) + Number(b > c) + random.below(2) * 3) % classes);
const withGaps = rows.map((row) => row.map((value) => (random.next() < 0.1 ? NaN : value)));
const weights = rows.map(() => random.below(3));

it.each([
  ['logistic', 2, rows, { iterations: 5 }],
  ['logistic', 6, rows, { iterations: 5 }],
  ['forest', 3, rows, { trees: 5, depth: 4 }],
  ['boosting', 3, withGaps, { rounds: 9, patience: 3, minLeafRows: 5 }],
  ['boosting', 5, withGaps, { rounds: 5, patience: 0, bins: 255, depth: 9, minLeafRows: 2 }],
] as const)(
  '%s learns and predicts %i classes as the twins do',
  async (name, classes, given, settings) => {
    const data = { rows: given, labels: labelsFor(classes), weights, classes };
    const { probabilities } = await expectSameAsTwin(async () => {
      const model = await fit(name, data, settings);
      return { predictor: model.predictor, probabilities: model.probabilities(given) };
    });
    expect(new Set(probabilities.map(String)).size).toBeGreaterThan(10);
  },
);

it.each([true, false])(
  'weighs terms and finds topics as the twins do (damped: %s)',
  async (isOn) => {
    const vocabulary = {
      slots: Uint32Array.of(9, 2, 20, 5, 7),
      idf: Float32Array.of(1, 0.3, 2.5, 4, 0.7),
    };
    await expectSameAsTwin(() => {
      const tfIdf = new TfIdfTransformer(vocabulary, {
        size: 30,
        sublinear: isOn,
        normalize: isOn,
        binary: false,
      });
      const { terms, coverage } = tfIdf.weigh(sparse(rows));
      return [coverage, applyLinear(fitTopics(terms, 3, 1), terms)];
    });
  },
);

it('multiplies rows in any order, in blocks', () => {
  const linear = {
    weights: Float32Array.from(rows[0], (_, at) => at),
    intercepts: Float32Array.of(1),
  };
  const order = random.choose(Uint32Array.from(rows.keys()), 300);
  expect([...applyLinear(linear, pickSparse(sparse(rows), order))]).toEqual(
    Array.from(order, (row) => rows[row].reduce((sum, value, at) => sum + value * at, 1)),
  );
});

it('sifts as a draw for each item would', () => {
  const [items, into] = [Uint32Array.from(rows.keys()), new Uint32Array(rows.length)];
  for (const chance of [0.001, 0.4, 1]) {
    const single = new Random(3);
    const count = new Random(3).sift(items, chance, into);
    expect(into.subarray(0, count)).toEqual(items.filter(() => single.next() < chance));
  }
});
