import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { hashWord } from '../../src/math/murmur.js';
import * as ml from '../../src/ml.js';
import { sampleReviews, SHIPPED_MODEL } from '../support/library.js';
import { denseRow } from '../support/matrix.js';

const reviews = sampleReviews().slice(0, 900);
const texts = reviews.map(({ reviewText }) => reviewText);
const labels = reviews.map(({ reviewText }) =>
  reviewText.includes(texts[0].split(' ')[1]) ? 'has' : 'lacks',
);
const vectorizer = new ml.HashingTfidfVectorizer({ normalize: false, sublinear: true });
const rows = vectorizer.fitTransform(texts);

describe('the vectorizer', () => {
  it('gives Spark’s slots and IDF', () => {
    const spark = new ml.HashingTfidfVectorizer({ size: 100, minReviews: 0, normalize: false });
    const row = denseRow(spark.fitTransform(['a a b', 'b', 'c']), 0);
    expect([row[67], row[65]]).toEqual(
      [2 * Math.log(4 / 2), Math.log(4 / 3)].map((value) => expect.closeTo(value, 6)),
    );
    expect(((hashWord('a') % 100) + 100) % 100).toBe(67);
  });

  it('leaves earlier results alone, and gives the same rows after saving', () => {
    const first = denseRow(rows, 3);
    const loaded = ml.HashingTfidfVectorizer.load(vectorizer.save());
    vectorizer.transform(texts.slice(100));
    expect([denseRow(rows, 3), denseRow(loaded.transform(texts), 3)]).toEqual([first, first]);
  });
});

describe.each([
  ml.LogisticRegression,
  ml.MultinomialNB,
  ml.RandomForestClassifier,
  ml.GradientBoostingClassifier,
])('%p', (Kind) => {
  it('beats the commonest label, and predicts the same after saving', () => {
    const model = new Kind().fit(rows, labels);
    expect(new ml.ConfusionMatrix(labels, model.predict(rows)).balancedAccuracy).toBeGreaterThan(
      0.6,
    );
    expect(model.classes).toEqual(['has', 'lacks']);
    expect(Kind.load(model.save()).predictProba(rows)).toEqual(model.predictProba(rows));
  });
});

it('splits each class in the same shares, with no item on both sides', () => {
  const items = [...Array(1000).keys()];
  const classes = items.map((item) => (item < 100 ? 'rare' : 'usual'));
  const { train, test, testLabels } = ml.stratifiedSplit(items, classes, { testShare: 0.3 });
  expect([...train, ...test].sort((a, b) => a - b)).toEqual(items);
  expect(testLabels).toEqual(test.map((item) => classes[item]));
  expect([testLabels.filter((label) => label === 'rare').length, test.length]).toEqual([30, 300]);
  expect(ml.stratifiedSplit(items, classes, { balance: 'cut' }).train).toHaveLength(160);
  expect(ml.stratifiedSplit(items, classes, { testShare: 0.3, seed: 1 }).test).not.toEqual(test);
});

it('gives a confusion matrix’s metrics, and draws it with its labels inert', () => {
  const matrix = new ml.ConfusionMatrix(
    ['a', 'a', 'a', '\x1b[2J'],
    ['a', 'a', '\x1b[2J', '\x1b[2J'],
  );
  expect(matrix).toMatchObject({
    accuracy: 0.75,
    balancedAccuracy: expect.closeTo(5 / 6),
    macroF1: expect.closeTo((2 / 3 + 0.8) / 2),
  });
  expect(String(matrix)).toMatch(/a +1 +2 +100.0% +66.7% +80.0%/);
  expect(String(matrix)).not.toContain('\x1b');
});

const fitted = new ml.LogisticRegression().fit([[0], [1]], [0, 1]);
it.each<[() => unknown, RegExp]>([
  [() => new ml.RandomForestClassifier({ tree: 5 } as never), /Did you mean "trees"/],
  [() => new ml.LogisticRegression({ l2: -1 }), /the option l2 is wrong/],
  [() => new ml.MultinomialNB().predict([[1]]), /has not been fitted/],
  [() => new ml.MultinomialNB().fit([[-1], [1]], [0, 1]), /Row 0 has the value -1/],
  [() => fitted.fit([[NaN], [1]], [0, 1]), /takes finite numbers/],
  [() => fitted.fit([[0], [1]], [0]), /2 rows and 1 labels/],
  [() => fitted.fit([[0], [1]], [0, 0]), /1 different values/],
  [() => fitted.fit([[0], [1]], [0, undefined as never]), /A label is undefined/],
  [() => fitted.fit(['good', 'bad'] as never, [0, 1]), /through a vectorizer/],
  [() => fitted.predict([[1, 2]]), /2 columns, and the model was fitted on 1/],
  [() => fitted.predict({ ...rows, width: 1 }), /not a sound sparse matrix/],
  [() => vectorizer.transform('One text'), /not a list/],
  [() => ml.MultinomialNB.load(fitted.save()), /a LogisticRegression, not a MultinomialNB/],
  [() => ml.MultinomialNB.load(readFileSync(SHIPPED_MODEL)), /a model of reviews/],
])('refuses a wrong call with its cause and fix (%#)', (mistake, message) => {
  expect(mistake).toThrow(ml.HelpfulError);
  expect(mistake).toThrow(message);
});

it('lets the trees use every column of dense rows', () => {
  const classes = Array.from({ length: 100 }, (_, row) => row % 2);
  const dense = classes.map((label) =>
    Array.from({ length: 600 }, (_, at) => 1 + (at === 590 ? label : 0)),
  );
  const model = new ml.GradientBoostingClassifier({ featureShare: 1, rounds: 5 });
  expect(model.fit(dense, classes).predict(dense)).toEqual(classes);
});

it('says which argument is not a list', () => {
  expect(() => new ml.MultinomialNB().fit([[1]], undefined)).toThrow('The labels are not a list.');
  expect(() => ml.stratifiedSplit(rows, labels)).toThrow('The items are not a list.');
});
