import { describe, expect, it } from '@jest/globals';
import { vine } from '../../src/index.js';
import {
  fisherP,
  holm,
  mantelHaenszel,
  shareDifference,
} from '../../src/statistics/vine/inference.js';
import { commandIn } from '../support/cli.js';
import { workspace } from '../support/files.js';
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

it('vine can keep only the products that have a Vine review', async () => {
  const file = write(awsFile([{ vine: 'Y' }, { vine: 'N' }, { product_id: 'other', vine: 'N' }]));
  const { funnel } = await helpful.json(['vine', file, '--vine-products']);
  expect(funnel.usable).toEqual({ reviews: 2, vine: 1 });
});
