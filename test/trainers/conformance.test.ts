import { describe, expect, it } from '@jest/globals';
import { Random } from '../../src/math/random.js';
import { pack, unpack } from '../../src/model/container.js';
import { isPredictorSound } from '../../src/model/predictor.js';
import { TRAINER_NAMES, TRAINERS } from '../../src/trainers/index.js';
import { fit } from './fit.js';
import type { Data } from './fit.js';

/** Each class has a column of its own, among columns of noise. */
function separable(classes: number, count = 180): Data {
  const random = new Random(3);
  const labels = Array.from({ length: count }, () => random.below(classes));
  const rows = labels.map((label) =>
    Array.from({ length: classes + 1 }, (_, column) =>
      column === label ? 3 + random.below(3) : random.below(2),
    ),
  );
  return { rows, labels, classes };
}

const AWKWARD: Record<string, Data> = {
  'two rows': {
    rows: [
      [1, 0],
      [0, 1],
    ],
    labels: [0, 2],
  },
  'one class missing': { ...separable(2), classes: 3 },
  'only one class': {
    rows: [
      [1, 0],
      [0, 1],
      [1, 1],
      [2, 0],
    ],
    labels: [1, 1, 1, 1],
  },
  'all-zero rows': { rows: Array(9).fill([0, 0, 0]), labels: [0, 1, 2, 0, 1, 2, 0, 1, 2] },
  'constant features': { rows: Array(9).fill([2, 7]), labels: [0, 1, 2, 0, 1, 2, 0, 1, 2] },
  'no features': { rows: Array(6).fill([]), labels: [0, 1, 2, 0, 1, 2] },
  'huge values': {
    rows: [
      [1e6, 0],
      [0, 1e6],
      [5e5, 1],
      [1, 1],
    ],
    labels: [0, 1, 2, 2],
  },
};

const likeliest = (row: number[]) => row.indexOf(Math.max(...row));

describe.each(TRAINER_NAMES)('the %s trainer', (name) => {
  const settings = {
    neural: { learningRate: 0.03, batch: 32 },
    boosting: { minLeafRows: 5, l2: 1 },
  }[name as string];

  it.each([2, 3, 5])('tells %i separable classes apart', async (classes) => {
    const data = separable(classes);
    const predicted = (await fit(name, data, settings)).probabilities(data.rows).map(likeliest);
    expect(
      predicted.filter((label, row) => label === data.labels[row]).length / predicted.length,
    ).toBeGreaterThan(0.9);
  });

  it.each(Object.keys(AWKWARD))('gives probabilities that sum to 1 with %s', async (awkward) => {
    const data = AWKWARD[awkward];
    const { probabilities, predictor } = await fit(name, data, settings);
    expect(isPredictorSound(predictor, data.rows[0].length, 3)).toBe(true);
    for (const row of probabilities([...data.rows, data.rows[0].map(() => 0)])) {
      expect(row.every((probability) => probability >= 0 && probability <= 1)).toBe(true);
      expect(row[0] + row[1] + row[2]).toBeCloseTo(1, 9);
    }
  });

  it('never predicts a class that had no rows', async () => {
    const data = AWKWARD['one class missing'];
    expect((await fit(name, data, settings)).probabilities(data.rows).map(likeliest)).not.toContain(
      2,
    );
  });

  it('sides with the heavier of two contradicting rows', async () => {
    const labels = Array.from({ length: 90 }, (_, row) => Number(row % 7 < 3));
    const rows = labels.map(() => [1, 1]);
    for (const heavy of [0, 1]) {
      const weights = labels.map((label) => (label === heavy ? 1.8 : 0.2));
      expect(
        (await fit(name, { rows, labels, weights, classes: 2 }, settings)).probabilities([
          [1, 1],
        ])[0][heavy],
      ).toBeGreaterThan(0.7);
    }
  });

  it('ignores rows of weight zero', async () => {
    const { rows, labels } = separable(2);
    const wrong = labels.map((label) => 1 - label);
    const data = {
      rows: [...rows, ...rows, ...rows],
      labels: [...labels, ...wrong, ...wrong],
      weights: [1, 0, 0].flatMap((weight) => labels.map(() => weight)),
      classes: 2,
    };
    expect(
      (await fit(name, data, settings))
        .probabilities([
          [4, 0, 0],
          [0, 4, 0],
        ])
        .map(likeliest),
    ).toEqual([0, 1]);
  });

  it('learns the same bytes from the same seed, and they survive saving', async () => {
    const [first, second] = [
      await fit(name, separable(3), settings),
      await fit(name, separable(3), settings),
    ];
    expect(pack(second.predictor)).toEqual(pack(first.predictor));
    expect(pack(unpack(pack(first.predictor), 'it'))).toEqual(pack(first.predictor));
  });

  it('offers only valid settings to the search', () => {
    const choices = Object.entries(TRAINERS[name].search).flatMap(([key, values]) =>
      (values as unknown[]).map((value) => ({ [key]: value })),
    );
    expect(choices.length).toBeGreaterThan(0);
    expect(choices.filter((choice) => !TRAINERS[name].settings.safeParse(choice).success)).toEqual(
      [],
    );
  });
});
