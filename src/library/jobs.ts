// The jobs as the library exports them. A caller in plain JavaScript has no compiler, and a
// misspelt option that was ignored would give a plausible, wrong result.
import { inspect } from 'node:util';
import * as z from 'zod';
import { UsageError } from '../errors.js';
import * as training from '../experiment/train.js';
import { faultIn } from '../fault.js';
import * as evaluating from '../scoring/evaluate.js';
import * as ranking from '../scoring/rank.js';
import * as scoring from '../scoring/score.js';
import * as leaders from '../statistics/books.js';
import * as profiling from '../statistics/profile.js';
import * as comparing from '../statistics/vine/vine.js';
import * as counting from '../statistics/words.js';
import { suggest } from '../suggest.js';
import { filesSchema, OPTIONS } from './options.js';

type Job = keyof typeof OPTIONS;

const shown = (value: unknown): string =>
  inspect(value, { depth: 0, maxArrayLength: 3, maxStringLength: 60, breakLength: Infinity });

function check(job: Job, [files, options = {}]: unknown[]): void {
  const given = (job === 'train' ? filesSchema.optional() : filesSchema).safeParse(files);
  if (!given.success) {
    throw new UsageError(
      `${job}: the first argument is not a path, or a list of one or more.`,
      job === 'score'
        ? 'To score reviews in memory, use model.scoreAll.'
        : 'Give the files first, and then the options.',
    );
  }
  const parsed = z.strictObject(OPTIONS[job]).partial().safeParse(options, { jitless: true });
  if (parsed.success) return;
  const fault = faultIn(parsed.error);
  if ('unknownKey' in fault)
    throw new UsageError(
      `${job}: "${fault.unknownKey}" is not an option.`,
      suggest(fault.unknownKey, Object.keys(OPTIONS[job])),
    );
  const name = fault.path.at(0);
  if (name === undefined)
    throw new UsageError(
      `${job}: the options are not an object.`,
      'Give one such as { threads: 2 }.',
    );
  const value = (options as Record<PropertyKey, unknown>)[name];
  throw new UsageError(`${job}: ${String(name)} cannot be ${shown(value)}.`, fault.rule);
}

function checked<Run extends (...args: never[]) => Promise<unknown>>(job: Job, run: Run): Run {
  return (async (...args: Parameters<Run>) => {
    check(job, args);
    return run(...args);
  }) as Run;
}

export const train: typeof training.train = checked('train', training.train);
export const evaluate: typeof evaluating.evaluate = checked('evaluate', evaluating.evaluate);
export const rank: typeof ranking.rank = checked('rank', ranking.rank);
export const profile: typeof profiling.profile = checked('profile', profiling.profile);
export const words: typeof counting.words = checked('words', counting.words);
export const vine: typeof comparing.vine = checked('vine', comparing.vine);
export const books: typeof leaders.books = checked('books', leaders.books);

export const score: typeof scoring.score = async function* (...args) {
  check('score', args);
  return yield* scoring.score(...args);
};
