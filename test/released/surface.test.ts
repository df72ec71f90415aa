// The snapshots are what users are promised. Add to them; never rename or remove.
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { expect, it } from '@jest/globals';
import * as browser from '../../src/browser.js';
import { buildProgram } from '../../src/cli/program.js';
import { loadRecipe, settingsOf } from '../../src/experiment/recipe.js';
import * as library from '../../src/index.js';
import { openApiDocument } from '../../src/server/openapi.js';
import { BODIES } from '../../src/server/requests.js';
import { TRAINER_NAMES } from '../../src/trainers/index.js';
import { commandIn } from '../support/cli.js';
import { workspace } from '../support/files.js';
import { sampleAsAws } from '../support/library.js';

const { folder, write } = workspace();
const helpful = commandIn(folder);
const file = write(
  sampleAsAws((at) => ({
    product_category: at % 2 ? 'Toys' : 'Books',
    star_rating: at === 0 ? 9 : [1, 1, 3, 5, 5][(at >> 2) % 5],
  })),
);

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

it('keeps its routes and their fields', () => {
  const { paths } = openApiDocument(false) as { paths: object };
  expect([
    Object.entries(paths).map(([route, methods]) => `${Object.keys(methods)} ${route}`),
    Object.keys(BODIES.one.shape).join(' '),
  ]).toMatchSnapshot();
});

it.each([
  ['train', file, '--recipe', 'baseline'],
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
