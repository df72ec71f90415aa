import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { loadModel, rank } from '../../src/index.js';
import { toRankable } from '../../src/scoring/ranker.js';
import { commandIn } from '../support/cli.js';
import { jsonLines, parseLines, SAMPLE, workspace } from '../support/files.js';
import { copy, query } from '../support/reviews.js';

const { folder, write, path } = workspace();
const helpful = commandIn(folder);
const HOSTILE = [
  { id: '=HYPERLINK("x")', text: '\x1b[2J\x9b31m\u202e wiped' },
  { id: '\x1b]0;x\x07', productId: '@SUM(A1)', text: 'Fine' },
];

describe('score', () => {
  it('keeps the order and ids of many reviews, from a pipe or from Parquet, on any threads', async () => {
    const reviews = Array.from({ length: 130_000 }, (_, at) => ({
      id: `r${at}`,
      text: `Review ${at} of a lamp that works well enough`,
      stars: '4',
    }));
    const piped = await helpful.run(['score', '-', '--json'], { input: jsonLines(reviews) });
    const scores = parseLines(piped.stdout);
    expect([scores.length, scores.findIndex(({ id }, at) => id !== `r${at}`)]).toEqual([
      130_000, -1,
    ]);
    expect(scores.at(-1)).toEqual((await loadModel()).score({ ...reviews[129_999], stars: 4 }));
    const parquet = await copy(`FROM read_json('${write(jsonLines(reviews))}')`, path());
    expect(
      (await helpful.run(['score', parquet, '--json', '--threads', '1'])).stdout === piped.stdout,
    ).toBe(true);
  });

  it('numbers reviews that have no id, and says which rows it rejected', async () => {
    const { stdout, stderr } = await helpful.run(['score', '--json'], {
      input: '{"text": "a"}\n{"text"\n{"text": "c"}\n',
    });
    expect(parseLines(stdout).map(({ id }) => id)).toEqual(['1', '3']);
    expect(stderr).toContain('Rejected 1 row: broken JSON (standard input, line 2)');
  });

  it('writes the same scores as JSON Lines, CSV and Parquet', async () => {
    for (const name of ['s.jsonl', 's.csv', 's.parquet'])
      expect((await helpful.run(['score', SAMPLE, '--out', name])).code).toBe(0);
    const scores = parseLines(readFileSync(path('s.jsonl'), 'utf8')).map(
      ({ id, score, probabilities }) => ({ id, score, p2: probabilities[2] }),
    );
    expect(
      await query(`SELECT CAST(id AS VARCHAR) AS id, score, p2 FROM '${path('s.csv')}'`),
    ).toEqual(scores);
    expect(
      await query(`SELECT id, score, probabilities[3] AS p2 FROM '${path('s.parquet')}'`),
    ).toEqual(scores);
  });

  it.each([[['--format', 'table']], [['--format', 'csv']], [['--json']], [['--explain']]])(
    'lets no terminal escape through with %j',
    async (flags) => {
      const { stdout } = await helpful.run(['score', ...flags], { input: jsonLines(HOSTILE) });
      expect(stdout).toContain('HYPERLINK');
      expect(stdout).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
    },
  );

  it('keeps formulas inert in CSV', async () => {
    const { stdout } = await helpful.run(['score', '--format', 'csv'], {
      input: jsonLines(HOSTILE),
    });
    expect(stdout).toContain(`\n"'=HYPERLINK(""x"")",`);
    expect(stdout).toContain(",'@SUM(A1),");
  });
});

it("evaluate saves each row's bucket, prediction, votes and probabilities", async () => {
  const { rows, confusion, ranking } = await helpful.json([
    'evaluate',
    SAMPLE,
    '--out',
    'rows.jsonl',
  ]);
  const saved = parseLines(readFileSync(path('rows.jsonl'), 'utf8'));
  expect([
    saved.length,
    saved.filter(({ actual, bucket }) => actual === 0 && bucket === 2).length,
  ]).toEqual([rows, confusion[0][2]]);
  expect(
    saved.filter(
      ({ actual, helpfulVotes, totalVotes }) =>
        (actual === 2) !== helpfulVotes / totalVotes >= 0.67,
    ),
  ).toEqual([]);
  expect(ranking.orders.map(({ order }) => order)).toEqual([
    'model',
    'newest',
    'longest',
    'random',
  ]);
  expect((await helpful.run(['evaluate', SAMPLE, '--rows'])).stdout).toMatch(
    /^id +actual +predicted +score +unhelpful +mixed +helpful +votes\n\d+ /,
  );
});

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
