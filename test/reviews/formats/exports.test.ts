import { mkdirSync, readdirSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { profile } from '../../../src/statistics/profile.js';
import { describeWithRealData, jsonLines, real, workspace } from '../../support/files.js';
import { read } from '../../support/reviews.js';
import { fieldOf, tableWith, textOf } from '../../support/tables.js';

const { write, path } = workspace();
const table = (columns: Parameters<typeof tableWith>[0]) => write(tableWith(columns));

describe('rows', () => {
  it('of dashes under the header are no reviews', async () => {
    const file = write('text,rating\n-----,------\nIt leaks.,2\n');
    expect((await read(file)).counts).toMatchObject({ read: 1, accepted: 1 });
  });

  it('with one short text are no repeats where nothing else tells them apart', async () => {
    const file = write(`text,rating\n${'Good,5\n'.repeat(6)}`);
    expect(await profile(file)).toMatchObject({ rows: 6, repeated: 0 });
  });

  it('that lack a field are dropped and counted on request', async () => {
    const { counts } = await read(table({ rating: [4, '', 5] }), { dropMissing: ['stars'] });
    expect(counts).toMatchObject({
      accepted: 2,
      rejects: [{ reason: 'it has no stars', rows: 1 }],
    });
  });

  it('are profiled with the missing values of unread columns, and their bad values', async () => {
    const report = await profile(
      table({ rating: [4, 5, 3, 2, 'top', 1], colour: ['red', '', '', 'blue', 'red', 'red'] }),
    );
    expect(report.missingInUnused).toEqual({ colour: 2 });
    expect(JSON.stringify(report.badValues)).toContain('"top"');
  });
});

describe('forms', () => {
  const [first, second] = [0, 1].map((row) => ({ text: textOf(row), rating: row + 3 }));
  const tagged = ({ text, rating }: typeof first) =>
    `<review>\n<rating>\n${rating}\n</rating>\n<text>\n${text}\n</text>\n</review>\n`;

  it.each([
    ['keyed by id', JSON.stringify({ 101: first, 102: second })],
    ['nested under a product', jsonLines([{ asin: 'P1', reviews: [first, second] }])],
    ['in tag blocks', tagged(first) + tagged(second)],
    ['in XML', `<?xml version="1.0"?>\n<reviews>${tagged(first)}${tagged(second)}</reviews>`],
  ])('reads reviews %s', async (_, content) => {
    expect((await read(write(content))).reviews).toMatchObject([
      { text: first.text, stars: 3 },
      { text: second.text, stars: 4 },
    ]);
  });

  it('keeps fastText’s labels out of the text', async () => {
    const file = write(`__label__1 ${first.text}\n__label__2 ${second.text}\n`);
    expect(await fieldOf('text', file)).toEqual([first.text, second.text]);
  });

  it('never takes structured text for one review a line', async () => {
    const file = write("INSERT INTO reviews VALUES (1, 'It leaks');\n".repeat(5));
    await expect(read(file)).rejects.toThrow('lines of SQL');
  });

  it('rejects a review that has lost its opening tag', async () => {
    const file = write(tagged(first) + tagged(second).replace('<review>', '') + tagged(second));
    expect((await read(file)).counts).toMatchObject({ accepted: 2, rejected: 1 });
  });

  it('rejects a review of too many levels, and refuses one that is too long', async () => {
    const around = (inner: string) => write(`${tagged(first).repeat(3)}<review>${inner}</review>`);
    const deep = around(`${'<x>'.repeat(100)}${'</x>'.repeat(100)}`);
    expect((await read(deep)).counts).toMatchObject({ accepted: 3, rejected: 1 });
    await expect(read(around('x'.repeat(17 << 20)))).rejects.toThrow('16 MB');
  });

  it('gives the keys of a partitioned folder as columns, decoded', async () => {
    mkdirSync(path('parts/category=Home%20%26%20Garden/stars=2'), { recursive: true });
    write(jsonLines([{ text: first.text }]), 'parts/category=Home%20%26%20Garden/stars=2/a.json');
    expect((await read(path('parts'))).reviews).toMatchObject([
      { category: 'Home & Garden', stars: 2 },
    ]);
  });

  it.each(['NULL', '__HIVE_DEFAULT_PARTITION__'])('takes the key %s for no value', async (key) => {
    mkdirSync(path(`by${key.length}/category=${key}`), { recursive: true });
    write(jsonLines([{ text: first.text }]), `by${key.length}/category=${key}/part-0.json`);
    expect((await read(path(`by${key.length}`))).reviews[0].category).toBeNull();
  });
});

describeWithRealData('the layouts of real exports', () => {
  const buckets = ({ buckets }: Awaited<ReturnType<typeof profile>>) =>
    buckets.map(({ reviews }) => reviews);
  const RATIOS = /^(sephora|blitzer|ten_point|imdb|flipkart|appstore)/;
  const OTHER_STARS = /^(steam|goodreads)/;

  it('give their votes and stars with no flags', async () => {
    for (const name of readdirSync(real('exports')).filter(
      (name) => !/sqlite|fasttext/.test(name),
    )) {
      const report = await profile(real(`exports/${name}`));
      expect({ name, ...report, buckets: buckets(report) }).toMatchObject({
        name,
        rows: 20,
        rejected: 0,
        buckets: RATIOS.test(name) ? [3, 3, 8] : [7, 6, 7],
        ...(!OTHER_STARS.test(name) && { stars: [3, 2, 3, 4, 8] }),
      });
    }
  });

  it.each(['by_vine', 'by_star_rating', 'by_product_category', 'dot.zip', 'with_images.parquet'])(
    'give in %s what the plain file does',
    async (name) => {
      const rowsIn = async (file: string) =>
        (await read(real(`odd/${file}`))).reviews
          .map(({ id, stars, vine, category }) => [id, stars, vine, category].join())
          .sort();
      expect(await rowsIn(name)).toEqual(await rowsIn('plain.csv'));
    },
  );
});
