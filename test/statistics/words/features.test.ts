import { readFileSync } from 'node:fs';
import { expect, it } from '@jest/globals';
import { words } from '../../../src/index.js';
import { commandIn } from '../../support/cli.js';
import { jsonLines, workspace } from '../../support/files.js';
import { query } from '../../support/reviews.js';

const { write, folder, path } = workspace();
const helpful = commandIn(folder);
const times = (count: number, review: object) => Array.from({ length: count }, () => review);
const termsOf = (list: { term: string }[]) => list.map(({ term }) => term);
const REVIEWS = [
  ...times(12, {
    text: "It's so good, 2 of them. It works great. I highly recommend it!",
    stars: 5,
    helpful: [3, 3],
  }),
  ...times(6, {
    text: "It's not worth it, 2 stopped working. Highly recommend you avoid this.",
    stars: 1,
    helpful: [0, 3],
  }),
  { text: 'I think of it highly. Recommend? No.', stars: 3, helpful: [0, 0] },
];

it('finds what each group says, without function words and numbers', async () => {
  const { overall, ratings, buckets } = await words(REVIEWS, { byBucket: true });
  // Both groups say "highly recommend", so it comes after what only the good ones say.
  expect(termsOf(ratings.good.distinctiveContent).slice(0, 4).sort()).toEqual([
    'good',
    'great',
    'works',
    'works great',
  ]);
  expect(termsOf(ratings.bad.distinctiveContent)).toEqual(
    expect.arrayContaining(['stopped working', 'not worth']),
  );
  expect(termsOf(overall.words)).toEqual(expect.arrayContaining(["it's", '2', 'not']));
  expect(
    termsOf(overall.content.words).filter((term) => ["it's", '2', 'not', 'so'].includes(term)),
  ).toEqual([]);
  const said = (group: typeof ratings.bad) => termsOf(group.distinctiveContent).sort();
  expect(buckets?.map((bucket) => [bucket.reviews, said(bucket)])).toEqual([
    [6, said(ratings.bad)],
    [0, []],
    [12, said(ratings.good)],
  ]);
});

it('shows a phrase in its context, which ends with its sentence', async () => {
  const { around } = await words(REVIEWS, { around: 'HIGHLY recommend' });
  expect(around?.ratings).toMatchObject({
    good: { reviews: 12, before: [{ term: 'i', uses: 12 }], after: [{ term: 'it', uses: 12 }] },
    neutral: { reviews: 0 },
    bad: {
      share: 1,
      before: [{ term: '' }],
      after: [{ term: 'you avoid', uses: 6 }],
      examples: ['Highly recommend you avoid this.'],
    },
  });
});

it('corrects slips first, from a source that is read once, and leaves names and rare words', async () => {
  const reviews = [
    ...times(20, { text: 'An excellent video, three pieces, sure.', stars: 5 }),
    { text: 'Excelent! Vimeo threw two peices at Shure.', stars: 5 },
  ];
  const polarities: number[] = [];
  const report = await words(reviews.values(), {
    spelling: true,
    onSentiment: ({ polarity }) => polarities.push(polarity),
  });
  expect(report.spelling?.corrections.map(({ from, to }) => `${from} ${to}`)).toEqual([
    'excelent excellent',
    'peices pieces',
  ]);
  expect(report.overall.words[0]).toEqual({ term: 'excellent', uses: 21 });
  expect(polarities).toEqual(reviews.map(() => 1));
});

it('gives the same report on any number of threads', async () => {
  const many = Array.from({ length: 30_000 }, (_, at) => ({
    text: `good w${at % 997} bad${at % 7} not fine`,
    stars: 1 + (at % 5),
  }));
  const [one, three] = [
    await words(many, { threads: 1, around: 'not' }),
    await words(many, { threads: 3, around: 'not' }),
  ];
  expect(one).toEqual(three);
  expect(one.overall.words[0].uses).toBe(30_000);
});

it('saves each review’s sentiment, with ids that stay text', async () => {
  const file = write(
    jsonLines([{ review_id: '=1+1', text: 'Not good', stars: 1.5 }, { text: 'Good' }]),
  );
  for (const out of ['s.csv', 's.parquet']) await helpful.json(['words', file, '--out', out]);
  expect(readFileSync(path('s.csv'), 'utf8')).toBe(
    "id,productId,stars,polarity,positive,negative\n'=1+1,,1.5,-1,0,3\n2,,,1,3,0\n",
  );
  expect(await query(`SELECT id, polarity FROM '${path('s.parquet')}'`)).toEqual([
    { id: '=1+1', polarity: -1 },
    { id: '2', polarity: 1 },
  ]);
});

it('corrects neither a name nor a rude word that is near a common one', async () => {
  const texts = [
    ...times(40, { text: 'I read more where it passed.' }),
    { text: 'It is by Moore, a whore who pissed me off wheere I sat.' },
  ];
  expect((await words(texts, { spelling: true })).spelling?.corrections).toEqual([
    { from: 'wheere', to: 'where', uses: 1 },
  ]);
});
