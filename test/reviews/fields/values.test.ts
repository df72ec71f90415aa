import { describe, expect, it } from '@jest/globals';
import iconv from 'iconv-lite';
import { jsonLines, workspace } from '../../support/files.js';
import { csv, read } from '../../support/reviews.js';

const { write } = workspace();

describe('values', () => {
  const column = async (name: string, values: string[], options = {}) =>
    read(write(csv([['text', name], ...values.map((value) => ['Fine', value])])), options);

  it('reads dates in the usual spellings', async () => {
    const spellings = [
      '2015-08-31',
      '2015-08-31T23:10:00Z',
      '2015-09-01 01:30:00+02:00',
      '2015-09-01 01:30:00 +0200',
      '2015/8/31',
      '8/31/2015',
      '08/31/15 10:00',
      '08 31, 2015',
      'August 31st, 2015',
      '31 Aug 2015',
      '31-Aug-15',
      'Reviewed on August 31, 2015',
      '20150831',
      '1440979200',
      '1441065599000',
      '42247',
    ];
    expect((await column('date', spellings)).reviews.map(({ date }) => date)).toEqual(
      spellings.map(() => '2015-08-31'),
    );
  });

  it("says so when day and month can't be told apart, and takes a flag", async () => {
    const guessed = await column('date', ['01/02/2015']);
    expect([guessed.reviews[0].date, guessed.warnings]).toEqual([
      '2015-01-02',
      [expect.stringContaining('--date-order dmy')],
    ]);
    expect(await column('date', ['01/02/2015'], { dateOrder: 'dmy' })).toMatchObject({
      reviews: [{ date: '2015-02-01' }],
      warnings: [],
    });
  });

  it('finds the order from a date far into the file', async () => {
    const { reviews, warnings } = await column('date', [
      ...Array(80_000).fill('01/02/2015'),
      '13/02/2015',
    ]);
    expect([reviews[0].date, warnings]).toEqual(['2015-02-01', []]);
  });

  it('reads flags', async () => {
    const { reviews } = await column('vine', [
      'Y',
      'y',
      'yes',
      'TRUE',
      '1',
      'N',
      'no',
      'false',
      '0',
      '',
      'N/A',
    ]);
    expect(reviews.map(({ vine }) => vine)).toEqual([
      true,
      true,
      true,
      true,
      true,
      false,
      false,
      false,
      false,
      null,
      null,
    ]);
  });

  it('reads 2018 upvotes, with no total', async () => {
    const row = { overall: 5, verified: true, reviewerID: 'A', reviewText: 'Fine' };
    const { reviews } = await read(
      write(jsonLines([...Array(20_000).fill(row), { ...row, vote: '1,234' }])),
    );
    expect([reviews[0], reviews.at(-1)]).toMatchObject([
      { helpfulVotes: 0, totalVotes: null },
      { helpfulVotes: 1234, totalVotes: null },
    ]);
  });

  it('keeps U+2028 and line breaks inside a text', async () => {
    expect((await read(write('text,stars\r\n"a\r\nb\u2028c",5\r\n'))).reviews).toMatchObject([
      { text: 'a\nb\u2028c' },
    ]);
  });

  it('keeps a long numeric id whole', async () => {
    expect(
      (await read(write('[{"id": 12345678901234567891, "text": "Fine"}]'))).reviews[0].id,
    ).toBe('12345678901234567891');
  });

  it('reads a Windows-1252 byte far into a UTF-8 file, with a warning', async () => {
    const content = Buffer.concat([
      Buffer.from(jsonLines(Array(90_000).fill({ text: 'Fine' }))),
      iconv.encode('{"text":"café"}\n', 'windows-1252'),
    ]);
    const { reviews, warnings } = await read(write(content));
    expect([reviews.length, reviews.at(-1)?.text, warnings]).toEqual([
      90_001,
      'café',
      [expect.stringContaining('Windows-1252')],
    ]);
  });
});
