import { expect, it } from '@jest/globals';
import { commandIn } from '../support/cli.js';
import { jsonLines, SAMPLE, workspace } from '../support/files.js';
import { sampleReviews } from '../support/library.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const BAYES = ['--recipe', 'baseline', '--trainer', 'bayes'];
const reviews = sampleReviews();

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
