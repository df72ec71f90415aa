import { UsageError } from '../common/errors.js';
import { isObject } from '../common/objects.js';

/** Settings whose one value is a list. For them, a grid is a list of lists. */
const LIST_SETTINGS = ['splits', 'upvoteSplits', 'targetSplits', 'flags', 'columns', 'stopWords'];
const MOST_COMBINATIONS = 1000;

/** Every combination of the lists in a section of a recipe. */
export function expandGrid(value: unknown, key = ''): unknown[] {
  if (Array.isArray(value)) {
    const isChoice = (item: unknown): boolean => Array.isArray(item) || item === 'english';
    const isOneValue = value.length === 0 || (LIST_SETTINGS.includes(key) && !value.some(isChoice));
    return isOneValue ? [value] : value.flatMap((item) => expandGrid(item, key));
  }
  if (!isObject(value)) return [value];
  let combinations: Record<string, unknown>[] = [{}];
  for (const [name, inner] of Object.entries(value)) {
    const choices = expandGrid(inner, name);
    checkGridSize(combinations.length * choices.length);
    combinations = combinations.flatMap((rest) =>
      choices.map((choice) => ({ ...rest, [name]: choice })),
    );
  }
  return combinations;
}

export function checkGridSize(combinations: number): void {
  if (combinations <= MOST_COMBINATIONS) return;
  throw new UsageError(
    `The recipe's lists make more than ${MOST_COMBINATIONS} combinations.`,
    'Shorten them, or search with "helpful tune".',
  );
}

/** Nested settings as "outer.inner" and the value's text. */
export function flatten(value: unknown, prefix = ''): [string, string][] {
  const isNested = isObject(value) || (Array.isArray(value) && value.some(isObject));
  if (!isNested) return [[prefix, typeof value === 'string' ? value : JSON.stringify(value)]];
  return Object.entries(value).flatMap(([key, inner]) =>
    flatten(inner, prefix ? `${prefix}.${key}` : key),
  );
}

/** What sets one choice apart from the others, such as "l2=0.01"; its name, if it has one. */
export function variantOf(choice: object, choices: readonly object[]): string {
  if (choices.length === 1) return '';
  const name = (each: object): unknown => (each as { name?: unknown }).name;
  const alike = choices
    .filter((other) => name(other) === name(choice))
    .map((other) => new Map(flatten(other)));
  const differing = flatten(choice).filter(([key, value]) =>
    alike.some((other) => other.get(key) !== value),
  );
  return [name(choice), ...differing.map(([key, value]) => `${key.replace(/.*\./, '')}=${value}`)]
    .filter(Boolean)
    .join(' ');
}

/** `changes` laid over `base`. A list of objects gets them in each of its items. */
export function merge(base: unknown, changes: unknown): unknown {
  if (changes === undefined) return base;
  if (Array.isArray(changes) && changes.some(isObject) && isObject(base))
    return changes.map((item) => merge(base, item));
  if (!isObject(changes)) return changes;
  if (Array.isArray(base) && base.every(isObject)) return base.map((item) => merge(item, changes));
  const merged = new Map(Object.entries(isObject(base) ? base : {}));
  for (const [key, value] of Object.entries(changes))
    if (value !== undefined) merged.set(key, merge(merged.get(key), value));
  return Object.fromEntries(merged);
}
