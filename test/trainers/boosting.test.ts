import { expect, it } from '@jest/globals';
import { Random } from '../../src/math/random.js';
import { areTreesSound } from '../../src/model/trees.js';
import type { Trees } from '../../src/model/trees.js';
import { fit } from './fit.js';

it('keeps only the trees up to the best round, among very many rows', async () => {
  const random = new Random(1);
  const rows = Array.from({ length: 95_000 }, () => [random.below(2), random.next()]);
  const labels = rows.map(([sign]) => Number(random.next() < 0.2 + 0.6 * sign));
  const settings = { rounds: 60, patience: 30, learningRate: 1, depth: 4, featureShare: 1 };
  const { predictor, probabilities } = await fit(
    'boosting',
    { rows, labels, classes: 2 },
    settings,
  );
  expect((predictor as Trees).roots.length).toBeLessThan(20);
  expect(areTreesSound(predictor as Trees, 2, 2)).toBe(true);
  expect(
    probabilities([
      [0, 0.5],
      [1, 0.5],
    ]).map(([, share]) => share),
  ).toEqual([expect.closeTo(0.2, 1), expect.closeTo(0.8, 1)]);
});
