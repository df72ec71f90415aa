// A caller in plain JavaScript has no compiler, and a misspelt option that was ignored would give
// a plausible, wrong result.
import { inspect } from 'node:util';
import * as z from 'zod';
import type { EngineOptions } from '../engine/engine.js';
import { clusterOf } from '../engine/open.js';
import { UsageError } from '../common/errors.js';
import { faultIn } from '../common/fault.js';
import type { Files } from '../common/files.js';
import { IN_MEMORY } from '../reviews/inputs/memory.js';
import type { ReviewObjects } from '../reviews/inputs/memory.js';
import { suggest } from '../common/suggest.js';
import { isIterable, OPTIONS } from './options.js';

/** Paths, folders, globs or URLs; or the reviews themselves, as objects with a file's field names. */
export type Reviews = Files | ReviewObjects;

export type Job = keyof typeof OPTIONS;

const NAMES = { given: 'reviews in memory', test: 'test reviews in memory' };
const NEED_NO_REVIEWS: Job[] = ['train', 'tune', 'keywords'];

/** Checks what a job was given. Reviews in memory get a name, under which they pass as a file. */
export function jobArguments<Options extends EngineOptions & { test?: Reviews }>(
  job: Job,
  reviews: Reviews | undefined,
  options: Options,
): [Files, Options & { test?: Files }] {
  const isSound =
    reviews === undefined
      ? NEED_NO_REVIEWS.includes(job)
      : typeof reviews === 'string' || isIterable(reviews);
  if (!isSound) {
    throw new UsageError(
      `${job}: the first argument is not a path, a list of paths or some reviews.`,
      'Give the files, or an array or iterable of reviews, and then the options.',
    );
  }
  checkOptions(job, options);
  options.signal?.throwIfAborted();
  const inMemory = new Map<string, ReviewObjects>();
  const asFiles = (name: string, given: Reviews): Files => {
    if (typeof given === 'string' || arePaths(given)) return given;
    inMemory.set(name, given);
    return name;
  };
  const files = reviews === undefined ? [] : asFiles(NAMES.given, reviews);
  const { test } = options;
  const hasTest = test !== undefined && !(Array.isArray(test) && test.length === 0);
  const testFiles = hasTest ? asFiles(NAMES.test, test) : undefined;
  if (inMemory.size > 0 && clusterOf(options))
    throw new UsageError(`${job}: Spark cannot read reviews in memory.`, 'Leave out the engine.');
  return [files, { ...options, test: testFiles, [IN_MEMORY]: inMemory }];
}

function arePaths(given: Reviews): given is readonly string[] {
  return (
    Array.isArray(given) && given.length > 0 && given.every((each) => typeof each === 'string')
  );
}

const shown = (value: unknown): string =>
  inspect(value, { depth: 0, maxArrayLength: 3, maxStringLength: 60, breakLength: Infinity });

function checkOptions(job: Job, options: unknown): void {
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
