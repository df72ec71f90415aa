import { describe, expect, it } from '@jest/globals';
import { books, profile, vine } from '../../src/index.js';
import {
  fisherP,
  holm,
  mantelHaenszel,
  shareDifference,
} from '../../src/statistics/vine/inference.js';
import { commandIn } from '../support/cli.js';
import { describeWithRealData, jsonLines, real, workspace } from '../support/files.js';
import { awsFile } from '../support/reviews.js';

const { write, folder } = workspace();
const helpful = commandIn(folder);
const share = (hits: number, trials: number) => ({ hits, trials });
const digits = (value: number | null) => value && Number(value.toPrecision(6));

describe('inference', () => {
  it.each([
    [share(9, 49), share(78_061, 151_400), 2.22678e-6],
    [share(3, 4), share(1, 4), 0.485714],
    [share(0, 5), share(0, 9), 1],
    [share(1_001_000, 2_000_000), share(1_499_000, 3_000_000), 0.0680268],
  ])("Fisher's test of %j against %j is SciPy's", (first, second, p) => {
    expect(digits(fisherP(first, second))).toBe(p);
  });

  it("gives Newcombe's interval for a difference", () => {
    expect(
      shareDifference(share(56, 70), share(48, 80))?.interval.map((end) => end.toFixed(4)),
    ).toEqual(['0.0524', '0.3339']);
  });

  it('pools odds ratios as statsmodels does', () => {
    const { oddsRatio, p } = mantelHaenszel([
      [share(8, 10), share(30, 50)],
      [share(2, 9), share(10, 70)],
      [share(5, 6), share(3, 7)],
    ]);
    expect(
      [oddsRatio?.value, ...(oddsRatio?.interval ?? []), p].map((value) => digits(value ?? null)),
    ).toEqual([2.70408, 0.943849, 7.74704, 0.065538]);
  });

  it("corrects by Holm's method", () => {
    expect(holm([0.04, null, 0.01, 0.03])).toEqual([0.06, null, 0.03, 0.06]);
  });
});

describe('vine', () => {
  const rows = (count: number, changes: object) =>
    Array.from({ length: count }, () => ({ total_votes: 20, helpful_votes: 10, ...changes }));

  it('finds no effect within products where Vine merely went to the better one', async () => {
    const product = (id: string, isVine: string, fives: number, others: number) => [
      ...rows(fives, { product_id: id, vine: isVine }),
      ...rows(others, { product_id: id, vine: isVine, star_rating: 2 }),
    ];
    const file = write(
      awsFile([
        ...product('good', 'Y', 80, 20),
        ...product('good', 'N', 8, 2),
        ...product('poor', 'Y', 2, 8),
        ...product('poor', 'N', 20, 80),
      ]),
    );
    const { overall, withinProducts, conclusion, products } = await vine(file);
    expect(overall.fisherP).toBeLessThan(1e-9);
    expect(withinProducts?.overall).toMatchObject({
      products: 2,
      oddsRatio: { value: expect.closeTo(1) },
      p: expect.closeTo(1),
    });
    expect(conclusion).toMatch(/five stars more often.*does not show that Vine is the cause/);
    expect(products[0]).toMatchObject({ productId: 'good', vine: { reviews: 100, fiveStar: 80 } });
  });

  it('counts the funnel, with both limits inclusive', async () => {
    const file = write(
      awsFile([
        ...rows(1, { vine: 'Y' }),
        ...rows(2, { total_votes: 19 }),
        ...rows(3, { helpful_votes: 9 }),
        ...rows(1, { total_votes: 0, helpful_votes: 0 }),
      ]),
    );
    expect((await vine(file)).funnel).toEqual({
      usable: { reviews: 7, vine: 1 },
      enoughVotes: { reviews: 4, vine: 1 },
      helpful: { reviews: 1, vine: 1 },
    });
    expect((await vine(file, { minVotes: 0, minShare: 0 })).funnel.helpful.reviews).toBe(7);
  });

  it.each([0, 4])('says that %i Vine reviews are too few to tell', async (count) => {
    const { code, stdout } = await helpful.run([
      'vine',
      write(awsFile([...rows(count, { vine: 'Y' }), ...rows(30, {})])),
    ]);
    expect([
      code,
      stdout.replace(/\s+/g, ' ').includes('too few to tell'),
      /NaN|undefined/.test(stdout),
    ]).toEqual([0, true, false]);
  });
});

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

describe('words', () => {
  const texts = [
    [5, 'The lamp is great.<br />Great light!'],
    [1, 'The lamp does not work. Awful lamp'],
  ] as const;
  const file = write(
    jsonLines(
      Array.from({ length: 12 }, (_, at) => ({
        user_id: 'U1',
        stars: texts[at % 2][0],
        text: texts[at % 2][1],
      })),
    ),
  );

  it('counts words and phrases by rating, and finds what sets each apart', async () => {
    const { overall, ratings, sentiment } = await helpful.json(['words', file]);
    expect(overall.words.slice(0, 2)).toEqual([
      { term: 'lamp', uses: 18 },
      { term: 'great', uses: 12 },
    ]);
    expect([
      ratings.good.phrases,
      ratings.good.distinctive[0].term,
      ratings.neutral.reviews,
    ]).toEqual([[{ term: 'great light', uses: 6 }], 'great', 0]);
    expect(ratings.bad.phrases).toContainEqual({ term: 'not work', uses: 6 });
    expect(sentiment.map(({ meanPolarity }) => meanPolarity)).toEqual([-1, null, null, null, 1]);
  });

  it('drops the commonest and the rarest', async () => {
    const { overall } = await helpful.json([
      'words',
      file,
      '--drop-common',
      '1',
      '--drop-rare',
      '4',
      '--dedupe',
    ]);
    expect(overall.words).toEqual([
      { term: 'great', uses: 2 },
      { term: 'awful', uses: 1 },
    ]);
  });
});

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

it('vine can keep only the products that have a Vine review', async () => {
  const file = write(awsFile([{ vine: 'Y' }, { vine: 'N' }, { product_id: 'other', vine: 'N' }]));
  const { funnel } = await helpful.json(['vine', file, '--vine-products']);
  expect(funnel.usable).toEqual({ reviews: 2, vine: 1 });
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
