import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { sampleText } from '../../data/generate.js';
import { evaluate, train } from '../../src/index.js';
import { jsonLines, parseLines, SAMPLE, workspace } from '../support/files.js';
import { QUICK, sameBytes, sampleReviews } from '../support/library.js';
import { awsFile } from '../support/reviews.js';

const { write, path } = workspace();
const reviews = sampleReviews();
const BAYES = { recipe: 'baseline', trainers: ['bayes'] };

it('ships the sample that its generator writes', () => {
  expect(reviews).toEqual(parseLines(sampleText()));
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
