import { Option } from 'commander';
import type { Command } from 'commander';
import { parse } from 'yaml';
import type { EngineOptions } from '../engine/engine.js';
import { merge } from '../recipes/grid.js';
import type { RecipeSettings } from '../recipes/recipe.js';
import type { ExperimentOptions } from '../experiment/options.js';
import { INPUTS } from '../features/settings.js';
import type { Inputs } from '../features/settings.js';
import { TRAINER_NAMES } from '../trainers/index.js';
import { observed } from './flags.js';
import { STOP_WORDS_HELP, stopWordsOf } from './stop-words.js';
import { numberBetween, numbers, pair, repeated, wholeNumber, words } from './values.js';

export interface LabelFlags {
  labels?: string;
  splits?: number[];
  upvoteSplits?: number[];
  minVotes?: number;
}

export interface RecipeFlags extends LabelFlags, EngineOptions {
  recipe?: string;
  trainer?: string[];
  inputs?: Inputs;
  seed?: number;
  target?: string;
  columns?: string[];
  targetSplits?: number[];
  splitBy?: string;
  testShare?: number;
  folds?: number;
  maxRows?: number;
  stopWords?: string;
  set?: string[];
}

export function withLabels(command: Command, otherKinds: string[] = []): Command {
  return command
    .optionsGroup('Labels:')
    .addOption(
      new Option('--labels <kind>', 'what to bucket (default: what the files allow)').choices([
        'ratio',
        'upvotes',
        ...otherKinds,
      ]),
    )
    .option('--splits <edges>', "the ratio buckets' edges (default: 0,0.33,0.67,1)", numbers)
    .option('--upvote-splits <edges>', 'where each upvote bucket starts (default: 0,1,3)', numbers)
    .option('--min-votes <n>', 'leave out reviews with fewer votes (default: 1)', wholeNumber(1));
}

export function withRecipe(command: Command): Command {
  command
    .optionsGroup('Recipe:')
    .option('--recipe <name|file>', 'best (default), baseline, ablation, or a YAML file')
    .option('--trainer <names>', TRAINER_NAMES.join(', '), words)
    .addOption(new Option('--inputs <inputs>', 'what the model may read').choices(INPUTS))
    .option('--columns <names>', 'your own columns, to add as features', words)
    .option('--seed <n>', 'for sampling and training (default: 42)', wholeNumber(0))
    .addOption(
      new Option('--split-by <unit>', 'how test rows are set apart').choices([
        'random',
        'product',
        'time',
      ]),
    )
    .option('--test-share <share>', 'the share of rows to test on', numberBetween(0, 1))
    .option('--max-rows <n>', 'the most rows to sample', wholeNumber(10))
    .option('--stop-words <list>', STOP_WORDS_HELP)
    .option(
      '--set <key=value>',
      'any recipe setting, as in features.terms.size=4096',
      (text, earlier?: string[]) => repeated(pair(text).join('='), earlier),
    );
  return withLabels(command, ['relative', 'number', 'class'])
    .option('--target <column>', 'learn this number, yes/no or class instead of votes')
    .option('--target-splits <edges>', "a number's bucket edges (default: its thirds)", numbers);
}

export function labelSettings({
  labels: kind,
  splits,
  upvoteSplits,
  minVotes,
}: LabelFlags): RecipeSettings {
  return { labels: { kind, splits, upvoteSplits, minVotes } };
}

/** Each flag is short for a recipe setting. */
export async function recipeOptions<Flags extends RecipeFlags>(
  flags: Flags,
): Promise<Omit<Flags, 'set'> & ExperimentOptions> {
  const { splitBy, testShare, folds, maxRows, stopWords, targetSplits } = flags;
  const named = {
    ...(merge(labelSettings(flags), { labels: { targetSplits } }) as RecipeSettings),
    sampling: { splitBy, testShare, folds, maxRows },
    features: { terms: { stopWords: await stopWordsOf(stopWords) } },
  };
  const set = (flags.set ?? []).map(nested).reduce(merge, named) as RecipeSettings;
  return { ...observed(flags), trainers: flags.trainer, set };
}

/** "a.b=1" gives { a: { b: 1 } }. */
function nested(setting: string): unknown {
  const [key, text] = pair(setting);
  let value: unknown = text;
  try {
    // A pattern such as [^a-z] would read as a list.
    if (!key.endsWith('pattern')) value = parse(text, { logLevel: 'error' });
  } catch {
    // Then it is plain text.
  }
  return key.split('.').reduceRight((inner, name) => ({ [name]: inner }), value);
}
