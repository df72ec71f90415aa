import { expect, it } from '@jest/globals';
import { books, profile, vine } from '../../src/index.js';
import { describeWithRealData, real } from '../support/files.js';
const digits = (value: number | null) => value && Number(value.toPrecision(6));

describeWithRealData('the right answers for the real files', () => {
  it.each([
    ['major_appliances', 35, 18, 4957, 1963, 0.1675, 3.66274e-10],
    ['baby_votes20', 463, 202, 25_094, 12_033, 0.0671631, 2.60227e-13],
    ['grocery_filtered', 61, 20, 28_287, 15_689, 0.000429202, 0.633103],
    ['mobile_electronics', 4, 1, 1064, 527, 0.624391, 0.559932],
    ['digital_video_games_noheader', 0, 0, 1685, 631, null, null],
  ])('Vine in %s', async (name, ...expected) => {
    const { overall } = await vine(real(`vine/${name}.csv.gz`));
    expect([
      overall.vine.reviews,
      overall.vine.fiveStar,
      overall.other.reviews,
      overall.other.fiveStar,
      digits(overall.fisherP),
      digits(overall.welchP),
    ]).toEqual(expected);
  });

  it('books', async () => {
    const { allTime, years } = await books(real('reviews/books.tsv.gz'));
    const leaders = [allTime, years[2013]].map((period) => [
      period.reviews,
      `${period.topReviewers[0].reviewerId} ${period.topReviewers[0].reviews}`,
      `${period.mostReviewed[0].productId} ${period.mostReviewed[0].reviews}`,
      `${period.mostFiveStar[0].productId} ${period.mostFiveStar[0].fiveStar}`,
      `${period.mostOneStar[0].productId} ${period.mostOneStar[0].oneStar}`,
      `${period.topRated[0].productId} ${period.topRated[0].meanStars?.toFixed(2)}`,
      `${period.mostControversial[0].productId} ${period.mostControversial[0].controversy}`,
    ]);
    expect(leaders).toEqual([
      [
        28_925,
        '52895956 33',
        '0316769487 1887',
        '0446310786 1250',
        '0316769487 202',
        '006017322X 4.86',
        '3453130790 11',
      ],
      [
        4545,
        '14744041 9',
        'B000FC0PDA 1256',
        'B000FC0PDA 694',
        'B000FC0PDA 23',
        '0395193958 5.00',
        '1907360751 4',
      ],
    ]);
  });

  it.each([
    ['electronics.json', 7031],
    ['musical_instruments.json', 3465],
    ['books.tsv', 18_965],
    ['fine_food.csv', 2941],
    ['books_2018.json', 120],
    ['yelp.csv', 5870],
  ])('%s has %i reviews with votes', async (name, voted) => {
    expect((await profile(real(`reviews/${name}.gz`))).voted).toBe(voted);
  });
});
