import { withEngine } from '../engine/open.js';
import { HelpfulError } from '../common/errors.js';
import { writeAtomically } from '../system/atomic.js';
import { checkOutput } from '../system/data-guard.js';
import { listOf } from '../common/files.js';
import type { Files } from '../common/files.js';
import { sampleReviews } from '../sampling/sampler.js';
import { flatten } from '../recipes/grid.js';
import type { DataCounts } from '../sampling/labels.js';
import { recipeText, settingsOf } from '../recipes/recipe.js';
import type { Recipe, RecipeSettings } from '../recipes/recipe.js';
import { Search } from './search.js';
import type { Point } from './search.js';
import { resolveOptions } from './options.js';
import type { ExperimentOptions } from './options.js';
import { withTrainingContext } from './fitting/context.js';

export interface TuneOptions extends ExperimentOptions {
  /** The budget in seconds, reading included. 60 by default, unless `trials` is given. */
  time?: number;
  /** Stop after this many trials. Without `time`, the search is then the same on every run. */
  trials?: number;
  /** Where to write the winning recipe. */
  out?: string;
}

export interface TuneReport {
  data: DataCounts;
  /** Both are training rows: the recipe's test rows are never looked at. */
  split: { train: number; validation: number };
  /** In the order tried. The first is the recipe as it was given. */
  trials: { trainer: string; changes: string; logLoss: number; chosen: boolean }[];
  recipe: RecipeSettings;
}

const FEWEST_VALIDATION_ROWS = 200;

/** Searches around a recipe for settings with a lower log loss on validation rows. */
export async function tune(files?: Files, options: TuneOptions = {}): Promise<TuneReport> {
  const seconds = options.time ?? (options.trials ? undefined : 60);
  const deadline =
    seconds === undefined ? undefined : AbortSignal.timeout(Math.ceil(seconds * 1000));
  const { recipe, reading } = await resolveOptions(listOf(files), [], options);
  if (options.out !== undefined) await checkOutput(options.out, 'recipe', recipe.data.files);
  const single = {
    ...recipe,
    labels: recipe.labels.slice(0, 1),
    sampling: recipe.sampling.slice(0, 1),
  };
  return withTrainingContext(options, recipe.seed, async (context) => {
    const [dataset] = await withEngine(reading, (engine) => sampleReviews(engine, single, context));
    const search = new Search(dataset, context, options.trials ?? Infinity);
    if (search.heldRows.length < FEWEST_VALIDATION_ROWS) {
      options.onWarning?.(
        `With ${search.heldRows.length} validation rows, the winner will be mostly luck.`,
      );
    }
    await search.run(recipe, deadline);
    if (search.tried.length === 0)
      throw new HelpfulError(
        `No trial ended within ${seconds ?? 0} seconds.`,
        'Give a longer --time, or lower --max-rows.',
      );
    const { best, tried } = search;
    const winner = winningRecipe(single, best);
    if (options.out !== undefined) await writeAtomically(options.out, recipeText(winner));
    const start = new Map(flatten(tried[0]));
    const changesOf = (point: Point): string =>
      flatten({ features: point.features, candidate: point.candidate })
        .filter(([key, value]) => start.get(key) !== value && key !== 'candidate.trainer')
        .map(([key, value]) => `${key.replace(/.*\./, '')}=${value}`)
        .join(' ');
    return {
      data: dataset.data,
      split: { train: search.fitRows.length, validation: search.heldRows.length },
      trials: tried.map((each) => ({
        trainer: each.candidate.trainer,
        changes: changesOf(each),
        logLoss: each.logLoss,
        chosen: each === best,
      })),
      recipe: winner,
    };
  });
}

function winningRecipe(recipe: Recipe, { features, candidate }: Point): RecipeSettings {
  const trainers = { [candidate.trainer]: [candidate.settings] };
  const settings = settingsOf({
    ...recipe,
    name: `${recipe.name}-tuned`,
    features: [features],
    training: [candidate.training],
    trainers,
  });
  // Paths would be wrong from the new recipe's folder, and a URL can hold a secret.
  return { ...settings, data: { ...recipe.data, files: undefined, test: undefined } };
}
