import type * as z from 'zod';
import { HelpfulError, UsageError } from '../../common/errors.js';
import { faultIn } from '../../common/fault.js';
import { emptySparse } from '../../math/matrix.js';
import type { SparseMatrix } from '../../math/matrix.js';
import { damagedModel, unpack } from '../../model/container.js';
import { asBytes } from '../../model/checks.js';
import { isObject } from '../../common/objects.js';
import { suggest } from '../../common/suggest.js';

export type Label = string | number | boolean;

/** A sparse matrix, or rows of numbers. */
export type Rows = SparseMatrix | readonly ArrayLike<number>[];

/** The options with their defaults. `name` is the function or class that was given them. */
export function parseOptions<Schema extends z.ZodObject>(
  name: string,
  schema: Schema,
  options: unknown,
): z.output<Schema> {
  const parsed = schema.safeParse(options, { jitless: true });
  if (parsed.success) return parsed.data;
  const fault = faultIn(parsed.error);
  if ('unknownKey' in fault)
    throw new UsageError(
      `${name}: "${fault.unknownKey}" is not an option.`,
      suggest(fault.unknownKey, Object.keys(schema.shape)),
    );
  throw new UsageError(
    `${name}: the option ${fault.path.join('.') || 'object'} is wrong.`,
    fault.rule,
  );
}

/** The different labels, in order. */
export function classesOf<Own extends Label>(labels: Iterable<Own>): Own[] {
  const classes = [...new Set(labels)];
  const isSound = (label: unknown): boolean =>
    typeof label === typeof classes[0] &&
    ['string', 'number', 'boolean'].includes(typeof label) &&
    !Number.isNaN(label);
  const odd = classes.findIndex((label) => !isSound(label));
  if (odd >= 0)
    throw new HelpfulError(
      `A label is ${typeof classes[odd] === 'string' ? 'the string ' : ''}${String(classes[odd])}, and the first is of type ${typeof classes[0]}.`,
      'Give all strings, all numbers or all booleans, with none missing.',
    );
  return classes.sort((a, b) => (a < b ? -1 : 1));
}

/** Checks that each is a list, and that all are as long. */
export function checkLengths(lists: Record<string, unknown>): void {
  const counts = Object.entries(lists).map(([name, list]) => {
    if (Array.isArray(list) || ArrayBuffer.isView(list)) return [(list as unknown[]).length, name];
    throw new UsageError(`The ${name} are not a list.`, 'Give an array of them.');
  });
  if (new Set(counts.map(([length]) => length)).size === 1) return;
  throw new HelpfulError(
    `There are ${counts.map((count) => count.join(' ')).join(' and ')}.`,
    'Give as many of each.',
  );
}

export function asMatrix(rows: Rows): SparseMatrix {
  const matrix = Array.isArray(rows)
    ? fromDense(rows as ArrayLike<number>[])
    : (rows as SparseMatrix);
  const { width, starts, ends, columns, values }: Partial<SparseMatrix> = isObject(matrix)
    ? matrix
    : {};
  const isSound =
    [starts, ends, columns, values].every((array) => ArrayBuffer.isView(array)) &&
    starts?.length === ends?.length &&
    matrix.starts.every((start, row) => {
      const end = matrix.ends[row];
      let at = start;
      while (at < end && matrix.columns[at] < matrix.width) at++;
      return at === end && end <= matrix.values.length && end - start <= (width ?? -1);
    });
  if (isSound) return matrix;
  throw new HelpfulError(
    'The rows are not a sound sparse matrix.',
    'Give what a vectorizer returned, or arrays of numbers.',
  );
}

function fromDense(rows: ArrayLike<number>[]): SparseMatrix {
  const width = rows.at(0)?.length ?? 0;
  const matrix = emptySparse(rows.length, width, rows.length * width, false);
  let used = 0;
  rows.forEach((row, at) => {
    const values = Array.from<unknown>(row);
    if (
      values.length !== width ||
      typeof row !== 'object' ||
      values.some((value) => typeof value !== 'number')
    )
      throw new HelpfulError(
        `Row ${at} is not a list of numbers as long as the first.`,
        'Give each row as an array of numbers, with no null. Put texts through a vectorizer first.',
      );
    matrix.starts[at] = used;
    for (let column = 0; column < width; column++) {
      if (row[column] === 0) continue;
      matrix.columns[used] = column;
      matrix.values[used++] = row[column];
    }
    matrix.ends[at] = used;
  });
  return matrix;
}

/** What `save` wrote for an estimator of this name. */
export function unpackSaved<Saved extends object>(
  name: string,
  bytes: unknown,
  isSound: (saved: Saved) => boolean,
): Saved {
  const what = `The saved ${name}`;
  const given = asBytes(bytes);
  if (!given) throw new UsageError(`${name}.load takes bytes.`, 'Give it what save() returned.');
  const saved = unpack(given, what);
  const kind =
    isObject(saved) && typeof saved.estimator === 'string' ? saved.estimator : 'model of reviews';
  if (kind !== name)
    throw new HelpfulError(
      `These bytes are a ${kind}, not a ${name}.`,
      'Load them as what they were saved from.',
    );
  try {
    if (isSound(saved as Saved)) return saved as Saved;
  } catch {
    // A part is missing.
  }
  throw damagedModel(what, 'its parts do not fit together');
}

export function notFitted(name: string): UsageError {
  return new UsageError(`This ${name} has not been fitted.`, 'Call fit first.');
}
