import { readFileSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { loadModel } from '../../src/index.js';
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
      ({ id, score, probabilities, usefulness, signs }) => ({
        id,
        score,
        p2: probabilities[2],
        usefulness,
        rant: signs.rant,
      }),
    );
    expect(
      await query(
        `SELECT CAST(id AS VARCHAR) AS id, score, p2, usefulness, "signs.rant" AS rant FROM '${path('s.csv')}'`,
      ),
    ).toEqual(scores);
    expect(
      await query(
        `SELECT id, score, probabilities[3] AS p2, usefulness, signs.rant FROM '${path('s.parquet')}'`,
      ),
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

  it('leads with the usefulness, and never heads a detailed review "unhelpful"', async () => {
    const text = 'The strap frayed after two weeks of daily use, and the clasp opens on stairs.';
    const { stdout } = await helpful.run(['score', '--text', text, '--stars', '1']);
    const natural = (await loadModel()).score({ text, stars: 1 }, { natural: true });
    expect(stdout).toMatch(/^(useful|of some use): usefulness 0\.\d\d\n/);
    expect(stdout).toContain(`About ${Math.round(100 * natural.score)}% of voters`);
    expect(stdout).not.toContain('unhelpful');
  });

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
    'usefulness',
  ]);
  expect((await helpful.run(['evaluate', SAMPLE, '--rows'])).stdout).toMatch(
    /^id +actual +predicted +score +unhelpful +mixed +helpful +votes\n\d+ /,
  );
});
