import { describe, expect, it } from '@jest/globals';
import { rank } from '../../src/index.js';
import type { RankOptions } from '../../src/index.js';
import { toRankable } from '../../src/scoring/ranker.js';
import { usualUpvotes } from '../../src/scoring/upvotes.js';
import { jsonLines, workspace } from '../support/files.js';

const { write } = workspace();
const DETAILED =
  'After three months of daily use the lid leaks at the hinge, but it still boils a litre in two minutes.';
const PRAISE = 'Great product, love it! Highly recommend.';

async function orderOf(reviews: object[], options?: RankOptions) {
  const { products } = await rank(write(jsonLines(reviews)), options);
  return products[0].ranked.map(({ id }) => id).join(' ');
}

describe('rank', () => {
  it('lists a repeated review once', async () => {
    const { products } = await rank(
      write(
        jsonLines(
          ['U1', 'U1', 'U2', 'U1'].map((reviewerID) => ({ reviewerID, asin: 'P', text: 'Fine.' })),
        ),
      ),
    );
    expect(products[0].ranked.map(({ id }) => id)).toEqual(['1', '3']);
  });

  it('never puts 1 of 1 above 95 of 100, whatever the model says', () => {
    const expected = (helpfulVotes: number, totalVotes: number, score: number) =>
      toRankable(
        { text: '', helpfulVotes, totalVotes },
        { id: '', score, bucket: 0, label: '', probabilities: [] },
        'votes',
      ).review.expectedShare;
    expect(expected(1, 1, 1)).toBeLessThan(expected(95, 100, 0));
    expect(expected(0, 0, 0.6)).toBeCloseTo(0.6);
    expect(expected(1, 1, 0.6)).toBeGreaterThan(0.6);
  });

  it("orders each product's reviews, and names its best favourable and critical one", async () => {
    const rows = [
      ['a', 'P', 5, 1, 1],
      ['b', 'P', 5, 95, 100],
      ['c', 'P', 1, 2, 40],
      ['d', 'P', 3, 30, 40],
      ['e', 'Q', 4, 0, 0],
    ];
    const file = write(
      jsonLines(
        rows.map(([id, asin, overall, ...helpful]) => ({
          id,
          asin,
          overall,
          helpful,
          text: 'It works.',
        })),
      ),
    );
    const { products } = await rank(file, { top: 2 });
    expect(
      products.map(({ productId, reviews, ranked, favourable, critical }) => [
        productId,
        reviews,
        ranked.map(({ id }) => id),
        favourable?.id,
        critical?.id,
      ]),
    ).toEqual([
      ['P', 4, ['b', 'd'], 'b', 'd'],
      ['Q', 1, ['e'], 'e', undefined],
    ]);
  });
});

describe('the order', () => {
  it('is by usefulness, or by the forecast of votes if asked', async () => {
    const reviews = [
      {
        id: 'praise',
        text: 'This is a wonderful product and I love it. It works great, the quality is excellent, and I highly recommend it to everyone.',
        stars: 5,
      },
      { id: 'fault', text: 'The lid leaks at the hinge after two weeks.', stars: 1 },
    ];
    expect([await orderOf(reviews), await orderOf(reviews, { by: 'votes' })]).toEqual([
      'fault praise',
      'praise fault',
    ]);
  });

  it('is by votes for a model without substance, which cannot rank by usefulness', async () => {
    const [file, model] = [write(jsonLines([{ text: PRAISE }])), 'test/released/1/boosting.model'];
    const { by, products } = await rank(file, { model });
    expect([by, products[0].ranked[0].standing]).toEqual(['votes', undefined]);
    await expect(rank(file, { model, by: 'usefulness' })).rejects.toThrow(
      'does not rate substance',
    );
  });

  it('keeps the warning of unknown words', async () => {
    const { products } = await rank(write(jsonLines([{ text: 'qzx vvbn wrtp' }])));
    expect(products[0].ranked[0].warning).toContain('knows few');
  });
});

describe('upvotes with no total', () => {
  const review = (id: string, upvotes: number, date: string, text = DETAILED) => ({
    id,
    upvotes,
    date,
    text,
  });

  it('order reviews that are otherwise alike, except by votes', async () => {
    const reviews = [review('few', 1, '2020-01-01'), review('many', 30, '2020-01-01')];
    expect([await orderOf(reviews), await orderOf(reviews, { by: 'votes' })]).toEqual([
      'many few',
      'few many',
    ]);
  });

  it('count for more the sooner they came', async () => {
    expect(await orderOf([review('old', 9, '2015-01-01'), review('new', 9, '2020-01-01')])).toBe(
      'new old',
    );
  });

  it('let a good new review rise above old, thin ones that have many', async () => {
    const old = [40, 60, 90].map((upvotes) => review('old', upvotes, '2015-01-01', PRAISE));
    expect(await orderOf([...old, review('new', 0, '2020-01-01')], { top: 1 })).toBe('new');
  });

  it("are judged against the product's own audience", () => {
    expect(usualUpvotes([50, 50], [100, 100])).toEqual([expect.closeTo(50), expect.closeTo(50)]);
    expect(usualUpvotes([0, 0], [100, NaN])).toEqual([expect.closeTo(0), expect.closeTo(0)]);
    expect(usualUpvotes([2, 2, 2, 2, 5000], [9, 9, 9, 9, 9])[0]).toBeLessThan(20);
  });
});
