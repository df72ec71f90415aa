import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { jsonLines, parseLines, workspace } from '../support/files.js';
import { awsFile, copy, read } from '../support/reviews.js';

const { write, path } = workspace();

const BAD_VALUES = awsFile([
  {},
  { star_rating: '2015-08-31' },
  { star_rating: 7 },
  { helpful_votes: 9 },
  { review_date: 'soon' },
  { total_votes: -1 },
  { star_rating: 'Broke at once' },
]).replace('\nUS', '\n\nUS');
const linesByReason = ({ counts }: Awaited<ReturnType<typeof read>>) =>
  Object.fromEntries(
    counts.rejects.map(({ reason, first }) => [reason, first.map(({ line }) => line)]),
  );
const VALUE_LINES = {
  'stars are not a number': [4, 9],
  'stars are outside 1 to 5': [5],
  'more helpful than total votes': [6],
  'the date is not a date': [7],
  'votes are not a count': [8],
};

describe('dirt is counted, with its lines', () => {
  it.each([
    ['a file that DuckDB scans in place', BAD_VALUES],
    ['a compressed file', gzipSync(BAD_VALUES)],
    ['a file that we parse', BAD_VALUES.replaceAll('\t', ',')],
  ])('in %s', async (_, content) => {
    const result = await read(write(content));
    expect(result.counts).toMatchObject({ read: 7, accepted: 1, rejected: 6 });
    expect(linesByReason(result)).toEqual(VALUE_LINES);
  });

  it('with a wrong number of fields', async () => {
    const result = await read(
      write(`${BAD_VALUES}US\tshort\n${awsFile([{ review_body: 'a\tb' }]).split('\n')[1]}\n`),
    );
    expect(linesByReason(result)).toEqual({ ...VALUE_LINES, 'wrong number of fields': [10, 11] });
  });

  it('in JSON Lines, across chunks', async () => {
    const good = jsonLines(Array(100_000).fill({ text: 'x'.repeat(90), stars: 4 }));
    const result = await read(
      write(
        `${good}{"text": oops}\n\n[1]\n{"other": 1}\n${good}{"text": "a", "stars": "many"}\n{"text": "cut of`,
      ),
    );
    expect(result.counts).toMatchObject({ read: 200_005, rejected: 5 });
    expect(linesByReason(result)).toEqual({
      'broken JSON': [100_001, 200_006],
      'not a review record': [100_003, 100_004],
      'stars are not a number': [200_005],
    });
  });

  it('in Parquet, by row number', async () => {
    const file = await copy("FROM (VALUES ('a', 5), ('b', 9)) AS given(text, stars)", path());
    expect(linesByReason(await read(file))).toEqual({ 'stars are outside 1 to 5': [2] });
  });

  it.each([
    ['a JSON array', '[{"text": "a"},\n{"text": "b"},\n{"text": "c', 3],
    ['CSV', 'stars,text\n5,a\n4,b\n3,"c and\nthen', 4],
    [
      'SNAP blocks',
      'review/score: 5\nreview/text: a\n\nreview/score: 5\nreview/text: b\n\nreview/score: 4',
      7,
    ],
  ])('where the last record of %s is cut off', async (_, content, line) => {
    const result = await read(write(content));
    expect([result.reviews.length, linesByReason(result)]).toEqual([
      2,
      { 'the last record is cut off': [line] },
    ]);
  });
});

it('keeps the order of a large file with values spelt as text', async () => {
  const rows = Array.from({ length: 150_000 }, (_, id) => ({
    id: String(id),
    text: 'x'.repeat(150),
    stars: '4',
    vine: 'no',
  }));
  const { reviews } = await read(write(jsonLines(rows).trimEnd()));
  expect(reviews.findIndex(({ id }, at) => id !== String(at))).toBe(-1);
});

it('gets back the rows that an unclosed quote swallowed', async () => {
  const { reviews, counts } = await read(
    write('id,text,stars\n1,"never, closed,5\n2,b,4\n3,"c, d",3\n4,"Great" value,5\n'),
  );
  expect([reviews.map(({ text }) => text), counts.rejected]).toEqual([
    ['b', 'c, d', '"Great" value'],
    1,
  ]);
});

it('keeps a row whose bad value is in a field that the job does not use', async () => {
  const { reviews, counts } = await read(write(BAD_VALUES), {}, ['date']);
  expect([counts.accepted, reviews[1].stars, reviews[2].stars]).toEqual([6, null, null]);
});

it('saves every rejected row as it was', async () => {
  const file = write(BAD_VALUES);
  await read(file, { rejects: path('rejects') });
  const saved = parseLines(readFileSync(path('rejects'), 'utf8'));
  expect(saved.map(({ record }) => record)).toEqual(BAD_VALUES.split('\n').slice(3, 9));
  expect(saved[0]).toMatchObject({ file, line: 4, reason: 'stars are not a number' });
});

it('stops at the first rejected row when strict', async () => {
  await expect(read(write(BAD_VALUES), { strict: true })).rejects.toThrow(
    /line 4: stars are not a number/,
  );
});

describe('limits', () => {
  const huge = 'x'.repeat(17 * 1024 * 1024);

  it.each([
    ['JSON Lines', `{"text": "a"}\n{"text": "b"}\n{"text": "${huge}"}\n`, 3],
    ['a JSON array', `[{"text": "${huge}`, 1],
    ['TSV', `text\tstars\na\t5\nb\t5\n${huge}\t4\n`, 4],
    ['plain text', huge, 1],
  ])('refuses a record over 16 MB in %s', async (_, content, line) => {
    await expect(read(write(content))).rejects.toThrow(
      `line ${line}: a record is longer than the limit of 16 MB`,
    );
  });

  it('reads a first record of 3 MB', async () => {
    expect(
      (await read(write(jsonLines([{ text: 'x'.repeat(3e6) }, { text: 'b' }])))).reviews.map(
        ({ text }) => text.length,
      ),
    ).toEqual([3e6, 1]);
  });

  it('keeps JSON that is nested 100,000 deep away from DuckDB', async () => {
    const deep = '['.repeat(100_000) + ']'.repeat(100_000);
    const { counts } = await read(
      write(`{"text": "a"}\n{"text": "b"}\n{"text": ${deep}, "x": ${deep}}\n`),
    );
    expect(counts).toMatchObject({
      read: 3,
      rejects: [{ reason: 'nested more than 64 levels deep' }],
    });
  });

  it('rejects a record nested more than 64 deep', async () => {
    const result = await read(write(`{'text': 'a'}\n{'text': 'b', 'x': ${'['.repeat(100_000)}}\n`));
    expect(linesByReason(result)).toEqual({ 'nested more than 64 levels deep': [2] });
  });
});

it.each([
  ['', 'is empty'],
  [' \n\n', 'is empty'],
  [gzipSync(''), 'is empty'],
  ['<?xml version="1.0"?><Error><Code>AccessDenied</Code></Error>', 'is a web page or XML'],
  [
    Buffer.from(Array.from({ length: 3000 }, (_, at) => (at * at * 31 + 7) % 256)),
    'is binary data',
  ],
  ['BZh91AY&SY', 'damaged bzip2 file'],
])('refuses what is not a file of reviews (%#)', async (content, message) => {
  await expect(read(write(content))).rejects.toThrow(message);
});
