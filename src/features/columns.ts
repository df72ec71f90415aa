import { HelpfulError } from '../common/errors.js';
import { emptyDense } from '../math/matrix.js';
import type { DenseMatrix } from '../math/matrix.js';

/** A value in one of the user's own columns. Yes and no are 1 and 0. */
export type ColumnValue = number | string | Float32Array | null;

/** What training found a column to hold. A `list` is of numbers, such as an embedding. */
export type OwnColumn = { name: string } & (
  { kind: 'number' } | { kind: 'category'; categories: string[] } | { kind: 'list'; length: number }
);

const MOST_CATEGORIES = 50;
const FEWEST_ROWS_A_CATEGORY = 3;
/** A column of numbers may have a few words in it by mistake, which must not make it categories. */
const MOSTLY = 0.9;

/** Give it the training rows only. */
export function fitColumn(name: string, values: readonly ColumnValue[]): OwnColumn {
  const given = values.filter((value) => value !== null);
  if (given.length === 0)
    throw new HelpfulError(
      `The column "${name}" is empty in the training rows.`,
      'Leave it out of --columns.',
    );
  const lists = given.filter((value) => typeof value === 'object');
  if (lists.length > given.length / 2) return { name, kind: 'list', length: lists[0].length };
  if (given.filter((value) => typeof value === 'number').length >= MOSTLY * given.length)
    return { name, kind: 'number' };
  const counts = new Map<string, number>();
  for (const value of given.map(String)) counts.set(value, (counts.get(value) ?? 0) + 1);
  const categories = [...counts]
    .filter(([, rows]) => rows >= FEWEST_ROWS_A_CATEGORY)
    .sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1))
    .slice(0, MOST_CATEGORIES)
    .map(([category]) => category);
  if (categories.length > 0) return { name, kind: 'category', categories };
  throw new HelpfulError(
    `Hardly a value of the column "${name}" comes twice, so it cannot be a feature.`,
    'A feature is a number, a yes/no, a category, or a list of numbers.',
  );
}

export function widthOf(column: OwnColumn): number {
  return column.kind === 'number'
    ? 1
    : column.kind === 'list'
      ? column.length
      : column.categories.length;
}

/** A column's numbers for each row. They are NaN where the value is missing. */
export function encodeColumn(column: OwnColumn, values: readonly ColumnValue[]): DenseMatrix {
  const width = widthOf(column);
  const block = emptyDense(values.length, width, false);
  block.values.fill(NaN);
  values.forEach((value, row) => {
    if (value !== null) block.values.set(numbersOf(column, value), row * width);
  });
  return block;
}

function numbersOf(column: OwnColumn, value: NonNullable<ColumnValue>): ArrayLike<number> {
  if (column.kind === 'category')
    return column.categories.map((category) => Number(category === String(value)));
  if (column.kind === 'number' && typeof value === 'number') return [value];
  if (column.kind === 'list' && typeof value === 'object' && value.length === column.length)
    return value;
  const wanted = column.kind === 'list' ? `lists of ${column.length} numbers` : 'numbers or yes/no';
  const found =
    typeof value === 'object' ? `a list of ${value.length}` : `"${String(value).slice(0, 40)}"`;
  throw new HelpfulError(
    `The column "${column.name}" holds ${wanted}, but one review has ${found}.`,
    'Mend that value, or leave it empty.',
  );
}
