import { describe, expect, it } from '@jest/globals';
import { spearman } from '../../src/evaluation/correlation.js';
import { evaluatePredictions } from '../../src/evaluation/evaluation.js';
import { wilsonInterval } from '../../src/evaluation/intervals.js';
import { pairedDifference } from '../../src/evaluation/predictions.js';
import { ndcg, rankingQuality } from '../../src/evaluation/ranking.js';

const predictions = (rows: number[][], labels = [0, 0, 1, 2, 2]) => ({
  classes: 3,
  probabilities: Float64Array.from(rows.flat()),
  labels,
  votes: [1, 1, 3, 30, 30],
  ratios: labels.map((label) => label / 2),
  scores: rows.map((row) => row[1] / 2 + row[2]),
});
const RATIOS = { kind: 'ratio' as const, splits: [0, 0.33, 0.67, 1], minVotes: 1 };
const model = predictions([
  [0.6, 0.2, 0.2],
  [0.2, 0.2, 0.6],
  [0.5, 0.25, 0.25],
  [0.1, 0.1, 0.8],
  [0.1, 0.1, 0.8],
]);

describe('an evaluation', () => {
  const evaluation = evaluatePredictions(model, RATIOS);

  it('has the actual bucket in rows and the predicted in columns', () => {
    expect(evaluation.confusion).toEqual([
      [1, 0, 1],
      [1, 0, 0],
      [0, 0, 2],
    ]);
  });

  it('gives accuracy, F1 and log loss', () => {
    expect(evaluation).toMatchObject({ rows: 5, accuracy: 0.6, majorityAccuracy: 0.4 });
    expect(evaluation.byBucket[1]).toMatchObject({ rows: 1, precision: 0, recall: 0, f1: 0 });
    expect(evaluation.byBucket[2]).toMatchObject({ rows: 2, precision: 2 / 3, recall: 1, f1: 0.8 });
    expect(evaluation.macroF1).toBeCloseTo(1.3 / 3);
    expect(evaluation.logLoss).toBeCloseTo(-Math.log(0.6 * 0.2 * 0.25 * 0.8 * 0.8) / 5);
  });

  it('gives accuracy by votes, and reliability', () => {
    expect(evaluation.byVotes.map(({ from, accuracy }) => [from, accuracy])).toEqual([
      [1, 0.5],
      [2, 0],
      [20, 1],
    ]);
    expect(evaluation.reliability.at(-1)).toMatchObject({
      from: 0.8,
      count: 2,
      predicted: 0.8,
      observed: 1,
    });
  });
});

describe('on uneven buckets', () => {
  const uneven = {
    ...predictions(
      [
        [0.6, 0.2, 0.2],
        [0.2, 0.2, 0.6],
        [0.5, 0.25, 0.25],
        [0.1, 0.1, 0.8],
        [0.1, 0.1, 0.8],
        [0.2, 0.5, 0.3],
        [0.3, 0.3, 0.4],
        [0.1, 0.6, 0.3],
      ],
      [0, 0, 1, 2, 2, 1, 2, 2],
    ),
    ratios: [0, 0.25, 0.5, 1, 0.8, 0.4, 1, 0.75],
    votes: Array(8).fill(1),
  };

  // From scikit-learn 1.9, without sample weights and with those of 1 / the bucket's size.
  it.each([
    [
      false,
      [0.583333, 0.625, 0.454545, 0.845782, 0.583333, 0.228125, 0.606718, 0.791667, 0.75, 0.84375],
    ],
    [
      true,
      [0.583333, 0.583333, 0.352941, 0.91383, 0.579365, 0.2375, 0.586183, 0.75, 0.8125, 0.84375],
    ],
  ])("gives scikit-learn's figures, weighted: %s", (isBalanced, expected) => {
    const found = evaluatePredictions({ ...uneven, isBalanced }, RATIOS);
    const keys = [
      'balancedAccuracy',
      'accuracy',
      'kappa',
      'logLoss',
      'macroF1',
      'meanAbsoluteError',
      'pearson',
    ];
    expect([...keys.map((key) => found[key]), ...found.byBucket.map(({ auc }) => auc)]).toEqual(
      expected.map((value) => expect.closeTo(value, 5)),
    );
  });

  it('allows for the weights in its interval, and gives the observed ends of each bucket', () => {
    const { accuracy, accuracyInterval, byBucket } = evaluatePredictions(
      { ...uneven, isBalanced: true },
      RATIOS,
    );
    expect(accuracyInterval).toEqual(
      wilsonInterval(accuracy * 7.2, 7.2).map((end) => expect.closeTo(end, 9)),
    );
    expect(byBucket.map(({ lowest, highest }) => [lowest, highest])).toEqual([
      [0, 0.25],
      [0.4, 0.5],
      [0.75, 1],
    ]);
  });
});

it('pairs rows when it compares two models', () => {
  expect(pairedDifference(model, model).accuracy).toEqual({ value: 0, interval: [0, 0] });
  const { accuracy } = pairedDifference(model, predictions(Array(5).fill([1, 0, 0])));
  expect(accuracy.value).toBeCloseTo(0.2);
  expect(accuracy.interval[1]).toBeCloseTo(0.2 + 1.96 * Math.sqrt(0.7 / 5), 3);
});

it("gives Wilson's interval", () => {
  expect(wilsonInterval(9, 49).map((end) => (100 * end).toFixed(2))).toEqual(['9.98', '31.36']);
});

describe('ranking', () => {
  it('gives ties their mean rank', () => {
    expect(spearman([1, 2, 3, 4, 5], [5, 6, 7, 8, 7])).toBeCloseTo(0.820783);
    expect(spearman([1, 1], [1, 2])).toBeNull();
  });

  it("matches scikit-learn's NDCG, with ties", () => {
    expect(ndcg([0.1, 0.2, 0.3, 4, 70], [10, 0, 0, 1, 5])).toBeCloseTo(0.695694);
    expect(ndcg([1, 1], [1, 0])).toBeCloseTo((0.5 + 0.5 / Math.log2(3)) / 1);
  });

  it('compares orders only within products that have enough reviews', () => {
    const gains = [0, 0.2, 0.4, 0.6, 1, 1, 0];
    const quality = rankingQuality({
      products: [1, 1, 1, 1, 1, 2, NaN],
      gains,
      scores: gains,
      days: gains.map((gain) => -gain),
      lengths: gains.map(() => 1),
    });
    expect(quality).toMatchObject({ products: 1, rows: 5 });
    expect(quality?.orders.map(({ spearman: correlation }) => correlation)).toEqual([1, -1, 0, 0]);
  });
});
