// The snapshots are what users are promised. Add to them; never rename or remove.
import * as ml from '../../src/ml.js';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { expect, it } from '@jest/globals';
import * as browser from '../../src/browser.js';
import { buildProgram } from '../../src/cli/program.js';
import { loadRecipe, settingsOf } from '../../src/recipes/recipe.js';
import * as library from '../../src/index.js';
import { OPTIONS } from '../../src/library/options.js';
import { openApiDocument } from '../../src/server/openapi.js';
import { BODIES, QUERIES } from '../../src/server/requests.js';
import { TRAINER_NAMES } from '../../src/trainers/index.js';
import { commandIn } from '../support/cli.js';
import { workspace } from '../support/files.js';
import { sampleAsAws } from '../support/library.js';
import { awsFile } from '../support/reviews.js';

const { folder, write } = workspace();
const helpful = commandIn(folder);
const file = write(
  sampleAsAws((at) => ({
    product_category: at % 2 ? 'Toys' : 'Books',
    star_rating: at === 0 ? 9 : [1, 1, 3, 5, 5][(at >> 2) % 5],
  })),
);

const other = write(awsFile([{ review_body: 'Unlike any other' }]));
const RECORD = resolve('test/released/1/run.json');

/** Each object's keys, by its path. Lists and years are folded together. */
function keysOf(value: unknown, path = '', found: Record<string, string> = {}) {
  if (typeof value !== 'object' || value === null) return found;
  const isList = Array.isArray(value) || Object.keys(value).every((key) => /^\d+$/.test(key));
  if (!isList)
    found[path || '.'] = [
      ...new Set([...(found[path || '.']?.split(' ') ?? []), ...Object.keys(value)]),
    ]
      .sort()
      .join(' ');
  for (const [key, inner] of Object.entries(value))
    keysOf(inner, isList ? `${path}[]` : `${path}.${key}`, found);
  return found;
}

it('exports only what is promised', () => {
  const typesIn = (path: string) =>
    [...readFileSync(path, 'utf8').matchAll(/export type \{([^}]*)\}/g)]
      .flatMap(([, names]) => names.match(/\w+/g))
      .sort()
      .join(' ');
  expect({
    entries: Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports),
    library: [Object.keys(library).sort().join(' '), typesIn('src/index.ts')],
    browser: [Object.keys(browser).sort().join(' '), typesIn('src/browser.ts')],
  }).toMatchSnapshot();
});

it('exports only what is promised of the parts', () => {
  const members = (kind: { prototype: object }) => Object.getOwnPropertyNames(kind.prototype);
  expect(Object.keys(ml).sort().join(' ')).toMatchSnapshot();
  expect(members(Object.getPrototypeOf(ml.LogisticRegression))).toEqual(
    expect.arrayContaining(['fit', 'predict', 'predictProba', 'classes', 'save']),
  );
  expect(members(ml.HashingTfidfVectorizer)).toEqual(
    expect.arrayContaining(['fit', 'transform', 'fitTransform', 'save']),
  );
});

it('keeps the options of its functions, and the members of a model', async () => {
  expect(
    Object.entries(OPTIONS).map(
      ([job, options]) => `${job}: ${Object.keys(options).sort().join(' ')}`,
    ),
  ).toMatchSnapshot();
  const { info, score, scoreAll, toBytes } = await library.loadModel();
  expect([info, score, scoreAll, toBytes].map((member) => typeof member)).toEqual([
    'object',
    'function',
    'function',
    'function',
  ]);
});

it('keeps the environment variables that it reads', () => {
  const source = readdirSync('src', { recursive: true })
    .map(String)
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(`src/${name}`, 'utf8'));
  expect(
    [...new Set(source.join().match(/\b(HELPFUL_[A-Z_]+|SPARK_REMOTE)\b/g))].sort().join(' '),
  ).toMatchSnapshot();
});

it.each(['score', 'evaluate'])('keeps the CSV columns of %s', async (command) => {
  await helpful.run([command, file, '--out', 'rows.csv']);
  expect(readFileSync(`${folder}/rows.csv`, 'utf8').split('\n')[0]).toMatchSnapshot();
});

it('keeps its commands and flags', async () => {
  const linesOf = (command: Command, prefix: string): string[] =>
    command.commands.flatMap((each) => [
      `${prefix}${each.name()}: ${each.options
        .map(({ long }) => long)
        .sort()
        .join(' ')}`,
      ...linesOf(each, `${each.name()} `),
    ]);
  expect(linesOf(await buildProgram(() => true), '')).toMatchSnapshot();
});

it('keeps its recipe keys and their defaults', async () => {
  expect(settingsOf(await loadRecipe({ recipe: {}, trainers: TRAINER_NAMES }))).toMatchSnapshot();
});

it('keeps the recipe keys that have no default', async () => {
  const own = {
    data: { dateOrder: 'dmy', encoding: 'utf-8' },
    sampling: { folds: 2 },
    features: { name: 'mine', terms: { pattern: ' ' } },
  };
  expect(settingsOf(await loadRecipe({ recipe: { extends: 'baseline', ...own } }))).toMatchObject(
    own,
  );
});

it('keeps its routes and their fields', () => {
  const { paths } = openApiDocument(false) as { paths: object };
  expect([
    Object.entries(paths).map(([route, methods]) => `${Object.keys(methods)} ${route}`),
    ...[BODIES.one, BODIES.batch, BODIES.rank, QUERIES.score, QUERIES.rank].map(({ shape }) =>
      Object.keys(shape).join(' '),
    ),
  ]).toMatchSnapshot();
});

it.each([
  ['train', file, '--recipe', 'baseline', '--test', other],
  ['evaluate', file, '--rows'],
  ['score', '--text', 'Zzz qqq boring', '--explain'],
  ['rank', file],
  ['keywords', file],
  ['transfer', file, '--recipe', 'baseline'],
  ['tune', file, '--recipe', 'baseline', '--trials', '1'],
  ['profile', file],
  ['words', file],
  ['vine', file, '--min-votes', '1'],
  ['books', file],
  ['load', file, '--to', 'tables'],
])('keeps the JSON keys of %s', async (...args) => {
  expect(keysOf(await helpful.json(args))).toMatchSnapshot();
});

it('keeps the JSON keys of runs', async () => {
  await helpful.run(['train', file, '--recipe', 'baseline', '--trainer', 'bayes']);
  const [record] = await helpful.json(['runs']);
  // A record's recipe and report are those of train, whose keys are kept above.
  expect([
    keysOf({ ...record, recipe: null, report: null }),
    keysOf({ ...(await helpful.json(['runs', 'compare', 'last', RECORD])), runs: null }),
    keysOf({ ...(await helpful.json(['runs', 'rerun', 'last'])), report: null }),
  ]).toMatchSnapshot();
});

it('keeps the JSON keys that the options of words add', async () => {
  const { around, buckets, spelling } = await helpful.json([
    'words',
    file,
    '--around',
    'the',
    '--by-bucket',
    '--spelling',
  ]);
  expect(keysOf({ around, buckets, spelling })).toMatchSnapshot();
});
