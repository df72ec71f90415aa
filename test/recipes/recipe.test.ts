import { expect, it } from '@jest/globals';
import { loadRecipe, recipeText, settingsOf } from '../../src/recipes/recipe.js';
import { workspace } from '../support/files.js';

const { write, path } = workspace();
const fromYaml = (yaml: string) => loadRecipe({ recipe: write(yaml) });

it.each([
  ['featurs: {}', /"featurs" is not a setting.\nDid you mean "features"/],
  [
    'features: { terms: { ngram: 2 } }',
    /"features.terms.ngram" is not a setting.\nDid you mean "ngrams"/,
  ],
  [
    'trainers: { forest: { dept: [2, 3] } }',
    /"trainers.forest.dept" is not a setting.\nDid you mean "depth"/,
  ],
  ['trainers: { forrest: {} }', /"forrest" is not a trainer.\nDid you mean "forest"/],
  [
    'labels: { splits: [0, 0.7, 0.3, 1] }',
    /labels.splits cannot be \[0,0.7,0.3,1\].\nIt must rise from 0 to 1/,
  ],
  ['sampling: { testShare: 2 }', /sampling.testShare cannot be 2.\nExpected number to be <1/],
  ['features: { terms: { pattern: "(" } }', /not a valid regular expression/],
  ['format: 2', /newer release/],
  ['seed: [', /is not valid YAML.*line 1/],
  ['just words', /is not a recipe/],
])('refuses %j with its cause and fix', async (yaml, message) => {
  await expect(fromYaml(yaml)).rejects.toThrow(message);
});

it('suggests the nearest built-in recipe', async () => {
  await expect(loadRecipe({ recipe: 'basline' })).rejects.toThrow('Did you mean "baseline"?');
});

it('takes a list for a grid, except where one value is a list', async () => {
  const { labels, features } = await fromYaml(
    'labels: { splits: [[0, 0.5, 1], [0, 0.2, 0.8, 1]], minVotes: [1, 5] }\nfeatures: { terms: { stopWords: [a, the] } }',
  );
  expect([labels.length, features.map(({ terms }) => terms.stopWords)]).toEqual([
    4,
    [['a', 'the']],
  ]);
});

it('lays flags over every choice of a grid', async () => {
  const { features, trainers } = await loadRecipe({
    recipe: 'ablation',
    inputs: 'text',
    trainers: ['bayes'],
  });
  expect([features.length, new Set(features.map(({ inputs }) => inputs)).size, trainers]).toEqual([
    9,
    1,
    { bayes: [{ smoothing: 1 }] },
  ]);
});

it('finds data files beside the recipe', async () => {
  expect((await fromYaml('data: { files: a.json }')).data.files).toEqual([path('a.json')]);
});

it('has the best recipe for its defaults, but for what would change a stored recipe', async () => {
  const later = {
    substance: true,
    outlook: true,
    sampling: { testOn: 'all' },
    features: { dropRepeats: true, terms: { characters: 'auto' } },
    training: { linearShare: 0.4 },
  };
  expect(await loadRecipe({ recipe: { name: 'best', ...later } })).toEqual(await loadRecipe({}));
});

it.each(['best', 'baseline', 'ablation'])(
  'writes %s out in full, as a recipe that means the same',
  async (name) => {
    const recipe = await loadRecipe({ recipe: name });
    expect(await fromYaml(recipeText(settingsOf(recipe)))).toEqual(recipe);
  },
);
