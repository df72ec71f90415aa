// Each numbered folder holds what one format version stored, made from the generated sample.
// Those files are never changed: a new version gets a new folder.
import * as ml from '../../src/ml.js';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { loadRecipe, settingsOf } from '../../src/recipes/recipe.js';
import { loadModel } from '../../src/index.js';
import { FORMAT_VERSION } from '../../src/model/container.js';
import { TRAINER_NAMES } from '../../src/trainers/index.js';
import { commandIn } from '../support/cli.js';
import { workspace } from '../support/files.js';

const helpful = commandIn(workspace().folder);
const stored = (version: number, name: string) => resolve('test/released', String(version), name);
const json = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

describe.each(Array.from({ length: FORMAT_VERSION }, (_, at) => at + 1))('format %i', (version) => {
  const { reviews, probabilities, others = {} } = json(stored(version, 'scores.json'));

  it.each(Object.keys(probabilities))('%s loads and gives the same scores', async (name) => {
    const scores = (await loadModel(stored(version, name))).scoreAll(reviews);
    expect(scores.flatMap((score) => score.probabilities)).toEqual(
      probabilities[name].flat().map((value: number) => expect.closeTo(value, 9)),
    );
    for (const [at, numbers] of (others[name] ?? []).entries())
      for (const [key, value] of Object.entries<number>(numbers))
        expect(scores[at][key]).toBeCloseTo(value, 9);
  });

  it('a recipe still means what it meant', async () => {
    expect(settingsOf(await loadRecipe({ recipe: stored(version, 'recipe.yaml') }))).toMatchObject(
      JSON.parse(JSON.stringify(json(stored(version, 'run.json')).recipe)),
    );
  });

  it('a run record opens whole, and runs again to the same numbers', async () => {
    const record = stored(version, 'run.json');
    expect(await helpful.json(['runs', 'show', record])).toMatchObject(json(record));
    expect((await helpful.run(['runs', 'show', record])).stdout).toContain('actual \\ predicted');
    expect(await helpful.json(['runs', 'rerun', record])).toMatchObject({
      sameData: true,
      sameNumbers: true,
    });
  });
});

it('has a stored model for every trainer', () => {
  const names = readdirSync('test/released', { recursive: true }).map((path) =>
    String(path).replace(/.*\//, ''),
  );
  expect(TRAINER_NAMES.filter((trainer) => !names.includes(`${trainer}.model`))).toEqual([]);
});

it('the saved parts of the ml entry load, and give the same probabilities', () => {
  const { texts, probabilities } = json(stored(2, 'ml/probabilities.json'));
  const bytesOf = (name: string) => readFileSync(stored(2, `ml/${name}.bin`));
  const rows = ml.HashingTfidfVectorizer.load(bytesOf('HashingTfidfVectorizer')).transform(texts);
  for (const kind of [
    ml.LogisticRegression,
    ml.MultinomialNB,
    ml.RandomForestClassifier,
    ml.GradientBoostingClassifier,
  ])
    expect(kind.load(bytesOf(kind.name)).predictProba(rows).flat()).toEqual(
      probabilities[kind.name].map((value: number) => expect.closeTo(value, 9)),
    );
});
