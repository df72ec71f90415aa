import { describe, expect, it } from '@jest/globals';
import { Vectorizer, textTraitNames } from '../../src/features/text/vectorizer.js';
import { emptyFacts, setFacts } from '../../src/features/facts.js';
import { fitHistory } from '../../src/features/fit-history.js';
import { HISTORY, historyTraits } from '../../src/features/history.js';
import { featureSettings } from '../../src/features/settings.js';
import { fitVocabulary, TfIdfTransformer } from '../../src/features/text/tf-idf.js';
import { denseRow, largestGap, sparse } from '../support/matrix.js';

const PLAIN = {
  tokenizer: 'ascii',
  title: false,
  ngrams: 1,
  negation: false,
  sublinear: false,
  normalize: false,
  minReviews: 0,
};

async function vectorize(texts: string[], terms = {}, stopWords: string[] = []) {
  const settings = featureSettings.parse({ sentiment: false, terms: { ...PLAIN, ...terms } });
  const vectorizer = await Vectorizer.create({
    settings,
    lexicon: { stopWords, dictionary: [], polarities: [] },
  });
  return { settings, ...vectorizer.vectorize(texts.length, (row) => ({ text: texts[row] })) };
}

describe('hashed TF-IDF', () => {
  it("puts words in Spark's slots", async () => {
    const slots = async (text: string, size: number) => {
      const { counts } = await vectorize([text], { size });
      return [...counts.columns.subarray(0, counts.ends[0])];
    };
    expect(await slots('a b c d', 100)).toEqual([67, 65, 68, 90]);
    expect(await slots('a b c', 10)).toEqual([7, 5, 8]);
  });

  it('counts each word that is not a stop word', async () => {
    const { counts } = await vectorize(['A b, a c', ''], { size: 10 }, ['c']);
    expect([denseRow(counts, 0), denseRow(counts, 1)]).toEqual([
      [0, 0, 0, 0, 0, 1, 0, 2, 0, 0],
      Array(10).fill(0),
    ]);
  });

  const weigh = (terms: object) => {
    const settings = featureSettings.parse({ terms: { ...PLAIN, size: 3, ...terms } }).terms;
    const vocabulary = fitVocabulary(
      sparse([
        [1, 1, 0],
        [2, 0, 0],
        [1, 1, 1],
      ]),
      settings,
    );
    return denseRow(new TfIdfTransformer(vocabulary, settings).weigh(sparse([[5, 2, 1]])).terms, 0);
  };

  it('weighs by ln((rows + 1) / (df + 1)) of the training rows', () => {
    expect(largestGap(weigh({}), [0, 2 * Math.log(4 / 3), Math.log(2)])).toBeLessThan(1e-6);
  });

  it('can damp counts and scale rows to unit length', () => {
    const [a, b] = [(1 + Math.log(2)) * Math.log(4 / 3), Math.log(2)];
    expect(
      largestGap(weigh({ sublinear: true, normalize: true }), [
        0,
        a / Math.hypot(a, b),
        b / Math.hypot(a, b),
      ]),
    ).toBeLessThan(1e-6);
  });

  it('drops the commonest and the rarest terms', () => {
    expect(largestGap(weigh({ minReviews: 2, maxShare: 0.9 }), [2 * Math.log(4 / 3)])).toBeLessThan(
      1e-6,
    );
  });
});

it('measures the shape of a text', async () => {
  const { traits, settings } = await vectorize(['I paid 3.50 for THIS. it broke!! Would you?', '']);
  const names = textTraitNames(settings);
  const trait = (name: string) => traits.values[names.indexOf(name)];
  expect(Math.expm1(trait('length'))).toBeCloseTo(10);
  expect(Math.exp(trait('sentences'))).toBeCloseTo(3);
  expect(trait('lower-case sentence starts')).toBeCloseTo(1 / 3);
  expect(
    ['words in capitals', 'exclamation marks', 'first person', 'digits'].map((name) =>
      Math.round(10 * trait(name)),
    ),
  ).toEqual([1, 2, 1, 3]);
  expect([...traits.values].every(Number.isFinite)).toBe(true);
});

describe('history', () => {
  const rows = 60;
  const facts = emptyFacts(rows);
  for (let row = 0; row < rows; row++) {
    const date = new Date(Date.UTC(2010, 0, 1 + (row >> 1))).toISOString();
    setFacts(facts, row, {
      productId: `P${row % 3}`,
      reviewerId: `U${row % 7}`,
      category: 'toys',
      stars: 1 + (row % 5),
      date,
    });
  }
  const outcomesWith = (changed: (row: number) => boolean) => ({
    classes: 3,
    labels: new Uint8Array(rows),
    weights: new Float32Array(rows).fill(1),
    ratios: Float32Array.from({ length: rows }, (_, row) => (changed(row) ? 0 : 0.9)),
    votes: Float32Array.from({ length: rows }, (_, row) => (changed(row) ? 500 : 2)),
  });
  const traitsOf = (row: number, changed: (row: number) => boolean, byTime: boolean) =>
    fitHistory(facts, facts, outcomesWith(changed), byTime).traits.values.slice(
      row * HISTORY.length,
      (row + 1) * HISTORY.length,
    );

  it.each([false, true])("keeps a review's own votes out of its traits (by time: %s)", (byTime) => {
    const unchanged = traitsOf(30, () => false, byTime);
    expect(traitsOf(30, (row) => row === 30, byTime)).toEqual(unchanged);
    expect(traitsOf(30, (row) => row === 27, byTime)).not.toEqual(unchanged);
  });

  it('uses only earlier days when the split is by time', () => {
    expect(traitsOf(30, (row) => row >= 30, true)).toEqual(traitsOf(30, () => false, true));
  });

  it("draws a new product's history towards its category's", () => {
    const unseen = emptyFacts(1);
    setFacts(unseen, 0, { productId: 'new', category: 'Toys' });
    const { values } = historyTraits(
      fitHistory(
        facts,
        facts,
        outcomesWith(() => false),
        false,
      ).history,
      unseen,
    );
    expect(values[HISTORY.indexOf('product: reviews')]).toBe(0);
    expect(values[HISTORY.indexOf('product: helpfulness')]).toBeCloseTo(0.9);
  });
});
