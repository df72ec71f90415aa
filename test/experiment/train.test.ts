import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { sampleText } from '../../data/generate.js';
import { evaluate, train } from '../../src/index.js';
import { jsonLines, parseLines, SAMPLE, workspace } from '../support/files.js';
import { QUICK, sameBytes, sampleReviews } from '../support/library.js';
import { awsFile, read } from '../support/reviews.js';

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

it('ships the sample that its generator writes', () => {
  expect(reviews).toEqual(parseLines(sampleText()));
});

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

describe('the same seed gives the same model bytes', () => {
  it.each([
    ['baseline', 'baseline'],
    ['best', QUICK],
  ])('with the %s recipe, whatever the threads, row order or compression', async (_, recipe) => {
    const bytes = async (file: string, options = {}) =>
      (await train(file, { recipe, ...options })).model.toBytes();
    const rows = reviews.map((review) => ({
      ...review,
      category: 'toys',
      reviewText: `${review.reviewText} é\n"`,
    }));
    const plain = await bytes(write(jsonLines(rows)), { threads: 2 });
    expect(
      sameBytes(await bytes(write(gzipSync(jsonLines(rows.toReversed()))), { threads: 1 }), plain),
    ).toBe(true);
    expect(sameBytes(await bytes(write(jsonLines(rows)), { seed: 7 }), plain)).toBe(false);
  });

  it('from a TSV file read in place or through gzip', async () => {
    const text = awsFile(
      reviews.map(({ reviewText, helpful }, at) => ({
        customer_id: at,
        review_body: reviewText,
        helpful_votes: helpful[0],
        total_votes: helpful[1],
      })),
    ).replaceAll('\n', '\r\n\r\n');
    const [plain, packed] = [
      await train(write(text), BAYES),
      await train(write(gzipSync(text)), BAYES),
    ];
    expect(sameBytes(plain.model.toBytes(), packed.model.toBytes())).toBe(true);
  });
});

describe('with test files', () => {
  const rows = reviews.map((review) => ({ ...review, category: 'toys' }));
  const [trainFile, testFile] = [
    write(jsonLines(rows.slice(0, 2000))),
    write(jsonLines(rows.slice(2000))),
  ];

  it('fits and chooses nothing on them', async () => {
    const recipe = { ...QUICK, trainers: { ...QUICK.trainers, logistic: {} } };
    const other = write(
      jsonLines(rows.slice(2000).map((review) => ({ ...review, helpful: [0, 9], overall: 1 }))),
    );
    const [first, second] = [
      await train(trainFile, { recipe, test: testFile }),
      await train(trainFile, { recipe, test: other }),
    ];
    expect(sameBytes(first.model.toBytes(), second.model.toBytes())).toBe(true);
  });

  it('reports just what the saved model then gives on them', async () => {
    const { report } = await train(trainFile, {
      recipe: QUICK,
      test: testFile,
      out: path('model'),
    });
    const { confusion, logLoss, rows: count } = await evaluate(testFile, { model: path('model') });
    expect([confusion, count]).toEqual([
      report.models[0].test.confusion,
      rows.slice(2000).filter(({ helpful }) => helpful[1] > 0).length,
    ]);
    expect(logLoss).toBeCloseTo(report.models[0].test.logLoss, 10);
    expect(readFileSync(path('model')).subarray(0, 7).toString()).toBe('HELPFUL');
  });

  it('leaves their reviews out of training', async () => {
    const [whole, part] = [
      await train(SAMPLE, { ...BAYES, test: testFile }),
      await train(trainFile, { ...BAYES, test: testFile }),
    ];
    expect(whole.report.split.train).toBe(part.report.split.train);
    await expect(train(testFile, { ...BAYES, test: testFile })).rejects.toThrow(
      'Every training review is also in the test set',
    );
  });
});

it('learns from a hundred reviews, and says so when there is nothing to learn', async () => {
  const warnings: string[] = [];
  const onWarning = (message: string) => void warnings.push(message);
  const { model } = await train(write(jsonLines(reviews.slice(0, 150))), {
    recipe: QUICK,
    onWarning,
  });
  expect([
    new Set(model.scoreAll(reviews.map(({ reviewText }) => reviewText)).map(({ score }) => score))
      .size > 10,
    warnings,
  ]).toEqual([true, []]);
  await train(SAMPLE, {
    ...BAYES,
    set: { features: { words: false }, labels: { upvoteSplits: [0, 9] } },
    onWarning,
  });
  expect(warnings).toEqual([
    expect.stringContaining('--upvote-splits is not used'),
    expect.stringContaining('nothing to learn'),
  ]);
});

it('runs a grid, and names each model by what differs', async () => {
  const recipe = {
    extends: 'baseline',
    features: { terms: { size: [16, 512] } },
    trainers: { bayes: { smoothing: [1, 5] } },
  };
  const { models } = (await train(SAMPLE, { recipe })).report;
  expect(models.map(({ variant }) => variant)).toEqual([
    'size=16 smoothing=1',
    'size=16 smoothing=5',
    'size=512 smoothing=1',
    'size=512 smoothing=5',
  ]);
  const chosen = models.filter((model) => model.chosen);
  expect(chosen.map(({ validationLogLoss }) => validationLogLoss)).toEqual([
    Math.min(...models.map((model) => model.validationLogLoss ?? NaN)),
  ]);
  expect(models.filter(({ difference }) => difference !== null)).toHaveLength(3);
});

it.each(['Infinity', '-inf', 'NAN', '[1,]', `${'['.repeat(60)}${']'.repeat(60)}`])(
  'finds the texts on lines that also have %s',
  async (value) => {
    const lines = reviews.map((review, at) =>
      at < 10 ? JSON.stringify(review) : `{"x": ${value}, ${JSON.stringify(review).slice(1)}`,
    );
    const [odd, plain] = [
      await train(write(lines.join('\n')), BAYES),
      await train(write(jsonLines(reviews)), BAYES),
    ];
    expect(odd.report.models).toEqual(plain.report.models);
  },
);
