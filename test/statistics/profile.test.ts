import { expect, it } from '@jest/globals';
import { profile } from '../../src/index.js';
import { workspace } from '../support/files.js';
import { awsFile } from '../support/reviews.js';

const { write } = workspace();

it('profile counts rows, gaps, stars, votes and dates', async () => {
  const report = await profile(
    write(
      awsFile([
        {},
        {},
        {
          star_rating: 3,
          review_body: '',
          total_votes: 0,
          helpful_votes: 0,
          review_date: '2014-02-02',
        },
        { star_rating: 0 },
      ]),
    ),
  );
  expect(report).toMatchObject({
    read: 4,
    rows: 3,
    rejected: 1,
    repeated: 1,
    voted: 2,
    missing: { text: 1, stars: 0 },
    stars: [0, 0, 1, 0, 2],
    years: { 2014: 1, 2015: 2 },
    weekdays: [2, 0, 0, 0, 0, 0, 1],
  });
  expect([
    report.ratings.good.share,
    report.buckets.map(({ reviews }) => reviews),
    report.files[0].fields.text,
  ]).toEqual([2 / 3, [0, 2, 0], 'review_body']);
});
