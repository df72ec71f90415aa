import { readdirSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { parse, stringify } from 'yaml';
import type * as z from 'zod';
import { messageOf, UsageError } from '../common/errors.js';
import { featureSettings } from '../features/settings.js';
import type { FeatureSettings, Inputs } from '../features/settings.js';
import { accessing } from '../system/file-error.js';
import { packagePath } from '../system/package.js';
import { isObject } from '../common/objects.js';
import { decodeText } from '../reviews/bytes/encoding.js';
import { suggest } from '../common/suggest.js';
import { TRAINER_NAMES, TRAINERS } from '../trainers/index.js';
import type { TrainerName } from '../trainers/index.js';
import { checkGridSize, expandGrid, merge } from './grid.js';
import {
  labelSettings,
  recipeOutline,
  samplingSettings,
  trainingSettings,
  validated,
} from './schema.js';
import type { dataSettings, LabelSettings, SamplingSettings, TrainingSettings } from './schema.js';

/** A recipe with every default filled in and every grid spelt out. It is itself a valid recipe. */
export interface Recipe {
  format: number;
  name: string;
  seed: number;
  substance: boolean | string;
  outlook: boolean;
  data: z.output<typeof dataSettings>;
  labels: LabelSettings[];
  sampling: SamplingSettings[];
  features: FeatureSettings[];
  training: TrainingSettings[];
  trainers: Partial<Record<TrainerName, object[]>>;
}

/** The settings of a recipe, as in its YAML. */
export type RecipeSettings = Record<string, unknown>;

export interface RecipeOptions {
  /** A built-in recipe's name, a YAML file, or the settings themselves. `best` by default. */
  recipe?: string | RecipeSettings;
  /** Settings to lay over the recipe's, such as `{ labels: { minVotes: 5 } }`. */
  set?: RecipeSettings;
  /** Run these trainers instead of the recipe's. */
  trainers?: readonly string[];
  /** What the model may read. */
  inputs?: Inputs;
  seed?: number;
  /** Learn this column instead of votes: a number, a yes/no or a class. */
  target?: string;
  /** Your own columns to add as features: numbers, flags, categories or lists of numbers. */
  columns?: readonly string[];
}

const MOST_EXTENDS = 8;

export async function loadRecipe({
  recipe = 'best',
  set,
  trainers,
  inputs,
  seed,
  target,
  columns,
}: RecipeOptions): Promise<Recipe> {
  const origin = typeof recipe === 'string' ? `Recipe ${recipe}` : 'The recipe';
  const own =
    typeof recipe === 'string' ? await readRecipe(recipe, '.', 0) : await withBase(recipe, '.', 0);
  const changed = merge(merge(own, set), {
    seed,
    features: (inputs ?? columns) && { inputs, columns },
    labels: target === undefined ? undefined : { target },
  });
  const outline = validated(recipeOutline, changed, origin, []);
  const section = <T>(schema: z.ZodType<T>, value: unknown, ...path: string[]): T[] => {
    const choices = expandGrid(value).map((choice) => validated(schema, choice, origin, path));
    return [...new Map(choices.map((choice) => [JSON.stringify(choice), choice])).values()];
  };
  const choicesOf = (name: string): [TrainerName, object[]] => {
    const known = TRAINER_NAMES.find((each) => each === name);
    if (!known) throw new UsageError(`"${name}" is not a trainer.`, suggest(name, TRAINER_NAMES));
    return [
      known,
      section<object>(TRAINERS[known].settings, outline.trainers[known], 'trainers', name),
    ];
  };
  const listed = Object.keys(outline.trainers).map(choicesOf);
  const labels = section(labelSettings, outline.labels, 'labels');
  const isRelative = labels.every(({ kind }) => kind === 'relative');
  const resolved: Recipe = {
    format: outline.format,
    name:
      outline.name ??
      (typeof recipe === 'string' ? basename(recipe).replace(/\.ya?ml$/, '') : 'custom'),
    seed: outline.seed,
    substance: outline.substance,
    outlook: outline.outlook,
    data: outline.data,
    labels,
    sampling: section(samplingSettings, outline.sampling, 'sampling'),
    features: section(featureSettings, outline.features, 'features').map((settings) =>
      // A relative label has allowed for both already.
      isRelative ? { ...settings, date: false, history: false } : settings,
    ),
    training: section(trainingSettings, outline.training, 'training'),
    trainers: Object.fromEntries(trainers?.map(choicesOf) ?? listed),
  };
  const choices = Object.values(resolved.trainers).flat().length;
  if (choices === 0)
    throw new UsageError(`${origin} has no trainer.`, `Name one of: ${TRAINER_NAMES.join(', ')}.`);
  const { sampling, features, training } = resolved;
  if (new Set(labels.map((each) => JSON.stringify([each.target, each.flags]))).size > 1)
    throw new UsageError(`${origin} has a grid of targets.`, 'Train on one target at a time.');
  checkGridSize(
    [labels, sampling, features, training].reduce((size, { length }) => size * length, choices),
  );
  return resolved;
}

async function readRecipe(name: string, folder: string, depth: number): Promise<RecipeSettings> {
  const builtIn = readdirSync(packagePath('experiments')).map((file) =>
    file.replace(/\.yaml$/, ''),
  );
  const path = builtIn.includes(name)
    ? packagePath(`experiments/${name}.yaml`)
    : within(folder, name);
  if (/^[\w-]+$/.test(path) && !(await stat(path).catch(() => undefined))) {
    throw new UsageError(`There is no recipe "${name}".`, suggest(name, builtIn));
  }
  const text = await decodeText(await accessing('read', path, () => readFile(path)));
  let settings: unknown;
  try {
    settings = parse(text, { merge: true, logLevel: 'error' }) ?? {};
  } catch (error) {
    throw new UsageError(
      `${path} is not valid YAML: ${messageOf(error).split('\n')[0].replace(/:$/, '.')}`,
      'Mend that line.',
    );
  }
  if (!isObject(settings))
    throw new UsageError(
      `${path} is not a recipe.`,
      'A recipe is YAML with keys such as features and trainers.',
    );
  return withBase(withPathsFrom(dirname(path), settings), dirname(path), depth);
}

/** Follows `extends`. A recipe's own trainers take the place of the others, and keep their settings. */
async function withBase(
  { extends: baseName, ...own }: RecipeSettings,
  folder: string,
  depth: number,
): Promise<RecipeSettings> {
  if (baseName === undefined) return own;
  if (typeof baseName !== 'string' || depth >= MOST_EXTENDS) {
    throw new UsageError(
      'A recipe\'s "extends" is not a name, or leads in a circle.',
      'Name one other recipe.',
    );
  }
  const base = await readRecipe(baseName, folder, depth + 1);
  const inherited = isObject(base.trainers) ? base.trainers : {};
  const trainers = isObject(own.trainers)
    ? Object.fromEntries(
        Object.entries(own.trainers).map(([name, settings]) => [
          name,
          merge(inherited[name], settings ?? {}),
        ]),
      )
    : (own.trainers ?? base.trainers);
  return { ...(merge(base, own) as RecipeSettings), name: own.name, trainers };
}

/** The files that a recipe names are relative to the recipe. */
function withPathsFrom(folder: string, given: RecipeSettings): RecipeSettings {
  const { substance } = given;
  const settings =
    typeof substance === 'string' ? { ...given, substance: within(folder, substance) } : given;
  if (!isObject(settings.data)) return settings;
  const located = (paths: unknown): unknown[] | undefined =>
    paths === undefined
      ? undefined
      : [paths].flat().map((path) => (typeof path === 'string' ? within(folder, path) : path));
  return merge(settings, {
    data: { files: located(settings.data.files), test: located(settings.data.test) },
  }) as RecipeSettings;
}

function within(folder: string, path: string): string {
  return isAbsolute(path) || /^-$|:\/\//.test(path) ? path : join(folder, path);
}

/** The recipe as people write it: a section with one choice is not a list. */
export function settingsOf(recipe: Recipe): RecipeSettings {
  const unwrap = (value: unknown): unknown =>
    Array.isArray(value) && value.length === 1 ? value[0] : value;
  const unwrapEach = (sections: object): RecipeSettings =>
    Object.fromEntries(Object.entries(sections).map(([key, value]) => [key, unwrap(value)]));
  return { ...unwrapEach(recipe), trainers: unwrapEach(recipe.trainers) };
}

export function recipeText(settings: RecipeSettings): string {
  return stringify(settings, { aliasDuplicateObjects: false });
}
