import { mkdirSync, readdirSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { profile } from '../../src/statistics/profile.js';
import { describeWithRealData, jsonLines, real, workspace } from '../support/files.js';
import { csv, read } from '../support/reviews.js';

const { write, path } = workspace();
const textOf = (row: number) => `The kettle boils in ${row + 2} minutes.`;

/** A table of reviews with these columns beside the text. */
function table(columns: Record<string, (string | number)[]>) {
  const rows = Object.values(columns)[0].map((_, row) => [
    textOf(row),
    ...Object.values(columns).map((cells) => String(cells[row])),
  ]);
  return write(csv([['text', ...Object.keys(columns)], ...rows]));
}

async function fieldOf(field: string, file: string, options = {}) {
  const { reviews } = await read(file, options);
  return reviews.map((review) => review[field as keyof typeof review]);
}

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
