import { resolve } from 'node:path';
import type { EngineOptions } from '../engine/engine.js';
import { packagePath } from '../system/package.js';
import { loadRecipe } from '../recipes/recipe.js';
import type { Recipe, RecipeOptions } from '../recipes/recipe.js';

export interface ExperimentOptions extends RecipeOptions, EngineOptions {}

const SYNTHETIC_SAMPLE = packagePath('data/sample.jsonl.gz');

export function isSyntheticSample(path: string): boolean {
  return resolve(path) === SYNTHETIC_SAMPLE;
}

export interface ResolvedOptions {
  /** With the files and the reading options that will be used. */
  recipe: Recipe;
  reading: EngineOptions;
}

/** What the caller gives takes the place of what the recipe's `data` says. */
export async function resolveOptions(
  files: readonly string[],
  test: readonly string[],
  options: ExperimentOptions,
): Promise<ResolvedOptions> {
  const recipe = await loadRecipe(options);
  const chosen = files.length > 0 ? files : recipe.data.files;
  const reading = {
    map: { ...recipe.data.map, ...options.map },
    dateOrder: options.dateOrder ?? recipe.data.dateOrder,
    encoding: options.encoding ?? recipe.data.encoding,
    table: options.table ?? recipe.data.table,
    starsOutOf: options.starsOutOf ?? recipe.data.starsOutOf,
    dropMissing: options.dropMissing ?? recipe.data.dropMissing,
  };
  const data = {
    files: chosen.length > 0 ? [...chosen] : [SYNTHETIC_SAMPLE],
    test: test.length > 0 ? [...test] : recipe.data.test,
    ...reading,
  };
  return { recipe: { ...recipe, data }, reading: { ...options, ...reading } };
}
