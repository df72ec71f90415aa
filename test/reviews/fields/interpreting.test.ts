import { describe, expect, it } from '@jest/globals';
import { workspace } from '../../support/files.js';
import { read } from '../../support/reviews.js';
import { fieldOf, tableWith } from '../../support/tables.js';

const { write } = workspace();
const table = (columns: Parameters<typeof tableWith>[0]) => write(tableWith(columns));

const days = async (file: string) =>
  (await fieldOf('date', file)).map(
    (date) => date && new Date(date as string).toJSON().slice(0, 10),
  );

describe('choosing columns', () => {
  it('takes a trio that adds up for the votes, and not a share', async () => {
    const file = table({
      helpfulness: [0.75, 0.5, 0.2],
      feedback_count: [4, 2, 5],
      neg_count: [1, 1, 4],
      pos_count: [3, 1, 1],
    });
    expect(await fieldOf('helpfulVotes', file)).toEqual([3, 1, 1]);
    expect(await fieldOf('totalVotes', file)).toEqual([4, 2, 5]);
  });

  it.each(['1,204', '1.204', '1 204'])('sees that a trio adds up with %s in it', async (many) => {
    const file = table({
      feedback_count: [4, 2, many],
      neg_count: [1, 1, 254],
      pos_count: [3, 1, 950],
    });
    expect(await fieldOf('helpfulVotes', file)).toEqual([3, 1, 950]);
    expect(await fieldOf('totalVotes', file)).toEqual([4, 2, 1204]);
  });

  it.each([
    ['0,8', '0,5', '1,0'],
    ['0,857', '0,333', '1,000'],
  ])('takes shares with a decimal comma, such as %s, for no votes', async (...helpfulness) => {
    const { reviews, warnings } = await read(table({ helpfulness }));
    expect(reviews.map(({ helpfulVotes }) => helpfulVotes ?? null)).toEqual([null, null, null]);
    expect(warnings.join()).toContain('shares from 0 to 1');
  });

  it('does not take a grouped total for less than its helpful votes', async () => {
    const totals = Array.from({ length: 30 }, (_, row) => `1.${101 + row}`);
    const file = table({ helpful_votes: totals.map(() => 950), total_votes: totals });
    expect((await fieldOf('totalVotes', file)).slice(0, 2)).toEqual([1101, 1102]);
  });

  it('takes an id that repeats for the product’s', async () => {
    const file = table({ id: [...'aaabbb'], rating: [1, 2, 3, 4, 5, 5] });
    expect(await fieldOf('productId', file)).toEqual([...'aaabbb']);
  });

  it('passes over the time of the scrape, and says which date it took', async () => {
    const posted = [1, 2, 3, 4, 5].map((month) => `2020-0${month}-15`);
    const file = table({ timestamp: posted.map(() => '2024-06-01T10:00:00Z'), posted_on: posted });
    expect(await days(file)).toEqual(posted);
    expect((await read(file)).warnings.join()).toContain('posted_on');
  });

  it('leaves a field unread when asked to', async () => {
    expect(await fieldOf('date', table({ date: ['2020-01-15'] }), { map: { date: '' } })).toEqual([
      null,
    ]);
  });
});

describe('ratings', () => {
  it.each([
    [
      [10, 8, 6, 4],
      [5, 4, 3, 2],
    ],
    [
      [100, 80, 60, 20],
      [5, 4, 3, 1],
    ],
  ])('on the scale of %j become stars, with a notice', async (rating, stars) => {
    const { reviews, warnings } = await read(table({ rating }));
    expect(reviews.map((review) => review.stars)).toEqual(stars);
    expect(warnings.join()).toContain('--stars-out-of');
  });

  it('follow a scale that is given', async () => {
    expect(await fieldOf('stars', table({ rating: [2, 4] }), { starsOutOf: 10 })).toEqual([1, 2]);
  });

  it('are missing where a file writes 0 for none', async () => {
    expect(await fieldOf('stars', table({ rating: [0, 4, 0] }))).toEqual([null, 4, null]);
  });
});

describe('values in phrases', () => {
  it.each([
    ['helpful', 'One person found this helpful', { helpfulVotes: 1 }],
    ['helpful', '1,204 people found this helpful', { helpfulVotes: 1204 }],
    ['helpful', '12 out of 15 found this helpful.', { helpfulVotes: 12, totalVotes: 15 }],
    ['helpful', '3 Personen fanden diese Informationen hilfreich', { helpfulVotes: 3 }],
    ['likes', '4 likes', { helpfulVotes: 4 }],
    ['rating', '9/10', { stars: 4.5 }],
    ['rating', '5,0 von 5 Sternen', { stars: 5 }],
    ['rating', '5つ星のうち4.0', { stars: 4 }],
    ['verified', 'Verified Purchase', { verified: true }],
  ])('reads the %s "%s"', async (column, phrase, expected) => {
    expect((await read(table({ [column]: [phrase] }))).reviews).toMatchObject([expected]);
  });

  it.each([
    ['Rezension aus Deutschland vom 3. März 2021', '2021-03-03'],
    ['Commenté en France le 14 août 2020', '2020-08-14'],
    ['Revisado en España el 2 de enero de 2019', '2019-01-02'],
    ['2021年3月4日に日本でレビュー済み', '2021-03-04'],
    ['Oct, 2020', '2020-10-01'],
  ])('reads the date "%s"', async (date, day) => {
    expect(await days(table({ date: [date] }))).toEqual([day]);
  });

  it('takes a relative date for a missing one', async () => {
    expect(await days(table({ date: ['2 months ago', '2020-01-15'] }))).toEqual([
      null,
      '2020-01-15',
    ]);
  });
});

describe('a field that is bad in many rows', () => {
  const dates = (good: number, bad: number) => [
    ...Array<string>(good).fill('2020-01-15'),
    ...Array<string>(bad).fill('in the spring'),
  ];

  it('is left unread, with its cause', async () => {
    const { counts, warnings } = await read(table({ date: dates(10, 10) }));
    expect(counts).toMatchObject({ accepted: 20, rejected: 0 });
    expect(warnings.join()).toContain('in the spring');
  });

  it('stops the job where it only sets in late', async () => {
    await expect(read(table({ date: dates(2500, 1500) }))).rejects.toThrow('biased part');
  });
});
