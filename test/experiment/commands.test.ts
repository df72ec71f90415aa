import { appendFileSync, readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { commandIn } from '../support/cli.js';
import { describeWithRealData, jsonLines, real, SAMPLE, workspace } from '../support/files.js';
import { sampleReviews } from '../support/library.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const BAYES = ['--recipe', 'baseline', '--trainer', 'bayes'];
const reviews = sampleReviews();

describe('run records', () => {
  it('are listed, shown, compared, and run again to the same numbers', async () => {
    const env = { HELPFUL_RUNS: path('runs') };
    const file = write(jsonLines(reviews));
    const report = await helpful.json(['train', file, ...BAYES], { env });
    await helpful.json(['train', file, ...BAYES, '--seed', '5'], { env });
    const [first, second] = await helpful.json(['runs'], { env });
    expect(first).toMatchObject({
      format: 1,
      report,
      recipe: { seed: 42, features: { terms: { size: 1000 } } },
      files: [{ hash: expect.stringMatching(/^sha256:/) }],
    });
    expect(await helpful.json(['runs', 'show', 'last'], { env })).toEqual(second);
    expect(
      (await helpful.json(['runs', 'compare', first.id, second.id], { env })).differences,
    ).toEqual([{ setting: 'seed', values: ['42', '5'] }]);
    expect(await helpful.json(['runs', 'rerun', first.id], { env })).toMatchObject({
      sameData: true,
      sameNumbers: true,
      report,
    });

    appendFileSync(
      file,
      jsonLines(reviews.map((review) => ({ ...review, reviewerID: `${review.reviewerID}b` }))),
    );
    expect(await helpful.run(['runs', 'rerun', first.id], { env })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('The data has changed'),
    });
  });
});

describe('tune', () => {
  it('writes a winning recipe that trains, and repeats itself with --trials', async () => {
    const search = ['tune', SAMPLE, ...BAYES, '--trials', '6', '--out', 'won.yaml'];
    const { trials } = await helpful.json(search);
    expect(trials).toHaveLength(6);
    expect(trials.find(({ chosen }) => chosen).logLoss).toBeLessThan(trials[0].logLoss);
    expect((await helpful.json([...search, '--threads', '1'])).trials).toEqual(trials);
    expect((await helpful.json(['train', SAMPLE, '--recipe', 'won.yaml'])).recipe).toBe(
      'baseline-tuned',
    );
  });

  it('ends at its deadline, in the middle of a trial', async () => {
    const endless = [
      '--recipe',
      'baseline',
      '--trainer',
      'boosting',
      '--set',
      'trainers.boosting={rounds: 100000000, patience: 0}',
    ];
    expect(await helpful.run(['tune', SAMPLE, ...endless, '--time', '3s'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('No trial ended within 3 seconds'),
    });
  });
});

it('transfer finds that a model fails where the votes mean the opposite', async () => {
  const flipped = reviews.slice(1000, 2000).map((review) => ({
    ...review,
    helpful: [review.helpful[1] - review.helpful[0], review.helpful[1]],
  }));
  const upvotes = reviews
    .slice(2000)
    .map(({ reviewText, helpful: votes }) => ({ text: reviewText, useful: votes[0] }));
  const files = [
    write(jsonLines(reviews.slice(0, 1000)), 'a.json'),
    write(jsonLines(flipped), 'b.json'),
    write(jsonLines(upvotes), 'c.json'),
  ];
  const { matrix, categories } = await helpful.json(['transfer', ...files, ...BAYES]);
  expect(categories.map(({ category, labelKind }) => [category, labelKind])).toEqual([
    ['a', 'ratio'],
    ['b', 'ratio'],
    ['c', 'upvotes'],
  ]);
  expect(matrix[0].map(({ rankCorrelation }) => Math.sign(rankCorrelation))).toEqual([1, -1, 1]);
  expect(matrix[0][0].accuracy).toBeGreaterThan(matrix[0][1].accuracy);
  expect(matrix[0][2].accuracy).toBeNull();
});

it('keywords are real words with their support, from files or from a model', async () => {
  const planted = reviews.map((review) =>
    review.helpful[1] > 0 && review.helpful[0] === 0
      ? { ...review, reviewText: `${review.reviewText} Zonk zonk.` }
      : review,
  );
  const file = write(jsonLines(planted));
  const support = new Set(
    planted
      .filter(({ reviewText }) => reviewText.includes('Zonk'))
      .map(({ reviewerID, reviewText }) => reviewerID + reviewText),
  ).size;
  expect((await helpful.json(['keywords', file])).buckets[0].keywords).toContainEqual(
    expect.objectContaining({ term: 'zonk zonk', reviews: support, inBucket: support }),
  );
  await helpful.json(['train', file, ...BAYES, '--out', 'planted.model']);
  expect(
    (await helpful.json(['keywords', '--model', 'planted.model'])).buckets[0].keywords.map(
      ({ term }) => term,
    ),
  ).toContain('zonk');
});

it.each([
  ['--trainer', 'neural'],
  ['--trainer', 'ml-random-forest', '--max-rows', '300'],
  ['--trainer', 'ml-logistic-regression', '--max-rows', '600'],
  ['--trainer', 'forest', '--set', 'training.weighting=votes', '--split-by', 'time'],
  [
    '--trainer',
    'logistic',
    '--set',
    'features.terms={stem: true, spelling: true, pattern: "[^a-z]+"}',
  ],
  ['--trainer', 'boosting', '--set', 'features.words=false', '--splits', '0,0.25,0.5,0.75,1'],
])('a model trained with %s %s is saved, and explains its scores', async (...flags) => {
  const out = path();
  const { models } = await helpful.json(['train', SAMPLE, '--out', out, ...flags]);
  expect(models[0].test.accuracy).toBeGreaterThan(models[0].test.majorityAccuracy + 0.05);
  const { score, explanation } = await helpful.json([
    'score',
    '--model',
    out,
    '--explain',
    '--stars',
    '2',
    '--text',
    'The batery failed in month 3. Total junk!',
  ]);
  expect(
    explanation.contributions.reduce(
      (total, { contribution }) => total + contribution,
      explanation.base,
    ),
  ).toBeCloseTo(score, 9);
});

describeWithRealData('on the benchmark split', () => {
  const split = [
    'train',
    real('benchmark/train.jsonl.gz'),
    '--test',
    real('benchmark/test.jsonl.gz'),
  ];

  it("the baseline comes within 2.5 points of scikit-learn's", async () => {
    const { models } = await helpful.json([...split, '--recipe', 'baseline']);
    expect(models.map(({ trainer, train, test }) => [trainer, train.rows, test.rows])).toEqual(
      ['forest', 'logistic', 'bayes'].map((name) => [name, 19_978, 6677]),
    );
    [0.433, 0.44, 0.416].forEach((peer, at) =>
      expect(models[at].test.accuracy).toBeGreaterThan(peer - 0.025),
    );
  });

  it.each([
    ['text', 0.495, 1.0],
    ['stars', 0.507, 0.985],
    ['all', 0.555, 0.912],
  ])(
    'the best recipe with %s inputs reaches %f, at a log loss under %f',
    async (inputs, accuracy, logLoss) => {
      const [{ test }] = (
        await helpful.json([...split, '--inputs', inputs, '--set', 'outlook=false'])
      ).models;
      expect(test.accuracy).toBeGreaterThanOrEqual(accuracy);
      expect(test.logLoss).toBeLessThanOrEqual(logLoss);
    },
  );

  it('the shipped model has the figures on its card', async () => {
    const { accuracy, logLoss } = await helpful.json(['evaluate', real('benchmark/test.jsonl.gz')]);
    const card = readFileSync('models/README.md', 'utf8');
    expect([
      card.includes(`${(100 * accuracy).toFixed(1)}%`),
      card.includes(logLoss.toFixed(3)),
    ]).toEqual([true, true]);
  });
});
