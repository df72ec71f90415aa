import { describe, expect, it } from '@jest/globals';
import { books } from '../../src/index.js';
import { workspace } from '../support/files.js';
import { awsFile } from '../support/reviews.js';

const { write } = workspace();

describe('books', () => {
  const rated = (id: string, stars: number[], changes = {}) =>
    stars.map((star_rating, at) => ({
      product_id: id,
      product_parent: id === 'B000000002' ? 1 : id.slice(-1),
      star_rating,
      customer_id: at,
      review_body: id,
      ...changes,
    }));
  const file = write(
    awsFile([
      ...rated('B000000002', [5, 5, 1, 1, 3]),
      ...rated('B000000001', [5, 5, 5, 1, 1]),
      ...rated('B000000003', [5], { review_date: '2001-01-01' }),
    ]),
  );
  const ids = (list: { productId: string }[]) =>
    list.map(({ productId }) => productId.slice(-1)).join('');

  it('breaks ties by id, and needs some other rating for controversy', async () => {
    const { allTime, years } = await books(file);
    expect(
      [
        allTime.mostReviewed,
        allTime.mostOneStar,
        allTime.topRated,
        allTime.lowestRated,
        allTime.mostControversial,
      ].map(ids),
    ).toEqual(['123', '12', '312', '213', '2']);
    expect(allTime.mostControversial[0]).toMatchObject({
      controversy: 4,
      productTitle: 'A Novel',
      link: 'https://www.amazon.com/dp/B000000002',
    });
    expect([Object.keys(years), years[2001].reviews]).toEqual([['2001', '2015'], 1]);
  });

  it('takes a pool size, a year, and editions by parent', async () => {
    const { allTime, years } = await books(file, { pool: 2, year: 2001 });
    expect([ids(allTime.topRated), allTime.reviews, Object.keys(years)]).toEqual([
      '12',
      11,
      ['2001'],
    ]);
    expect((await books(file, { byParent: true })).allTime.mostReviewed[0]).toMatchObject({
      productId: '1',
      reviews: 10,
      link: expect.stringMatching(/B000000001$/),
    });
  });

  it('counts rows as given, unless told to dedupe', async () => {
    const twice = write(awsFile([{}, {}, { customer_id: 12 }]));
    expect([
      (await books(twice)).allTime.reviews,
      (await books(twice, { dedupe: true })).allTime.reviews,
    ]).toEqual([3, 2]);
  });
});

it('books puts many good ratings above one perfect one, by their lower bound', async () => {
  const many = Array.from({ length: 40 }, (_, at) => ({
    product_id: 'many',
    star_rating: 4 + (at % 2),
  }));
  const { topRated, topRatedByBound } = (
    await books(write(awsFile([{ product_id: 'one' }, ...many])))
  ).allTime;
  expect([topRated[0].productId, topRatedByBound[0].productId]).toEqual(['one', 'many']);
  // One five and the five made-up ratings have a mean of 10/3 and a variance of 20/9.
  expect(topRatedByBound[1].lowerBound).toBeCloseTo(10 / 3 - 1.645 * Math.sqrt(20 / 9 / 7), 9);
});
