import { describe, expect, it } from '@jest/globals';
import { evaluate, train } from '../../src/index.js';
import { jsonLines, SAMPLE, workspace } from '../support/files.js';
import { sampleReviews } from '../support/library.js';
import { read } from '../support/reviews.js';

const { write, path } = workspace();
const reviews = sampleReviews();
const BAYES = { recipe: 'baseline', trainers: ['bayes'] };

async function savedSample(file: string, sampling: object = {}) {
  const saveSample = path();
  const { report, model } = await train(file, { ...BAYES, set: { sampling }, saveSample });
  const [trained, tested] = await Promise.all(
    ['train', 'test'].map(async (name) => (await read(`${saveSample}/${name}.parquet`)).reviews),
  );
  return { report, model, trained, tested, folder: saveSample };
}

describe('labels', () => {
  const voted = (votes: number[][]) =>
    write(
      jsonLines(
        votes.flatMap((helpful, kind) =>
          [0, 1].map((copy) => ({ helpful, text: `kind${kind} copy${copy}` })),
        ),
      ),
    );
  const bucketRows = async (file: string, labels = {}) =>
    (await train(file, { ...BAYES, set: { labels } })).report.buckets.map(
      ({ reviews }) => reviews / 2,
    );
  const file = voted([
    [0, 0],
    [0, 1],
    [32, 100],
    [33, 100],
    [1, 3],
    [2, 3],
    [67, 100],
    [5, 5],
  ]);

  it('puts 1/3 and 2/3 in the middle, and each edge in the bucket above', async () => {
    expect(await bucketRows(file)).toEqual([2, 3, 2]);
  });

  it('takes other splits, and a minimum of votes', async () => {
    expect(await bucketRows(file, { splits: [0, 0.5, 1] })).toEqual([4, 3]);
    expect(await bucketRows(file, { minVotes: 4 })).toEqual([1, 1, 2]);
  });

  const upvotes = write(
    jsonLines(reviews.map(({ reviewText, helpful }) => ({ text: reviewText, useful: helpful[0] }))),
  );

  it('buckets upvotes where there are no totals, and keeps that in the model', async () => {
    const { report, model } = await train(upvotes, BAYES);
    expect([
      report.labels.kind,
      model.info.labelKind,
      report.buckets.map(({ range }) => range),
    ]).toEqual(['upvotes', 'upvotes', ['0', '1-2', '3+']]);
  });

  it('says that a minimum of votes does not apply to upvotes', async () => {
    const warnings: string[] = [];
    const { report } = await train(upvotes, {
      ...BAYES,
      set: { labels: { minVotes: 5 } },
      onWarning: (message) => warnings.push(message),
    });
    expect([report.labels.minVotes, warnings]).toEqual([
      1,
      [expect.stringContaining('--min-votes is not used')],
    ]);
  });

  it('never mixes the two kinds unasked', async () => {
    await expect(train([SAMPLE, upvotes], BAYES)).rejects.toThrow(
      /has only upvotes[^]*--labels upvotes/,
    );
    expect(
      (await train([SAMPLE, upvotes], { ...BAYES, set: { labels: { kind: 'upvotes' } } })).report
        .data.unvoted,
    ).toBe(0);
  });

  it('gives a ratio model only a rank correlation on upvotes', async () => {
    const report = await evaluate(upvotes, { model: (await train(SAMPLE, BAYES)).model });
    expect([report.accuracy, report.labelKind, report.rows]).toEqual([undefined, 'upvotes', 3000]);
    expect(report.rankCorrelation).toBeGreaterThan(0.1);
  });
});

describe('the sample', () => {
  it('cuts every bucket to the smallest, and tests on a third of each', async () => {
    const { buckets, data } = (await train(SAMPLE, BAYES)).report;
    const smallest = Math.min(...buckets.map(({ reviews }) => reviews));
    expect(buckets.map(({ train: trained, test }) => [trained + test, test])).toEqual(
      Array(3).fill([smallest, Math.round(0.33 * smallest)]),
    );
    expect(data.unvoted + data.repeated + data.labelled).toBe(3000);
  });

  it('stays within --max-rows', async () => {
    const { split } = (
      await train(SAMPLE, { ...BAYES, set: { sampling: { maxRows: 300, balance: 'weight' } } })
    ).report;
    expect(split.train + split.test).toBe(300);
  });

  it('has each review once, whichever product it is listed under', async () => {
    const { trained, tested, report } = await savedSample(
      write(jsonLines([...reviews, ...reviews.map((review) => ({ ...review, asin: 'other' }))])),
    );
    expect(
      new Set([...trained, ...tested].map(({ reviewerId, text }) => reviewerId + text)).size,
    ).toBe(trained.length + tested.length);
    expect(report.data.repeated).toBeGreaterThanOrEqual(report.data.labelled);
  });

  it('keeps products on one side when split by product', async () => {
    const { trained, tested } = await savedSample(SAMPLE, { splitBy: 'product' });
    const products = new Set(trained.map(({ productId }) => productId));
    expect([
      tested.length > 100,
      tested.filter(({ productId }) => products.has(productId)),
    ]).toEqual([true, []]);
  });

  it('tests on later days only when split by time', async () => {
    const { trained, tested } = await savedSample(SAMPLE, { splitBy: 'time' });
    const [last, first] = [
      trained
        .map(({ date }) => date)
        .sort()
        .at(-1),
      tested.map(({ date }) => date).sort()[0],
    ];
    expect(String(last) < String(first)).toBe(true);
  });

  it('tests every sampled row once with folds', async () => {
    const { models, buckets } = (await train(SAMPLE, { ...BAYES, set: { sampling: { folds: 4 } } }))
      .report;
    expect(models[0].test.rows).toBe(3 * Math.min(...buckets.map(({ reviews }) => reviews)));
    expect(models[0].test.logLoss).toBeGreaterThan(models[0].train.logLoss);
  });

  it('can be saved and used again, to the same figures', async () => {
    const { report, folder } = await savedSample(SAMPLE);
    const again = await train(`${folder}/train.parquet`, {
      ...BAYES,
      test: `${folder}/test.parquet`,
    });
    expect(again.report.models).toEqual(report.models);
  });
});
