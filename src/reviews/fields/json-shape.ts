import { HelpfulError } from '../../common/errors.js';
import { isObject } from '../../common/objects.js';
import { meaningOf } from '../../common/field-names.js';
import type { Mapping } from './mapping.js';
import type { Sample } from '../records.js';
import { valueAt } from '../records.js';
import type { Column } from '../records.js';

const isText = (name: string | number): boolean => meaningOf(String(name))?.field === 'text';

/** Refuses JSON in which a record holds many reviews, which would otherwise count as one. */
export function refuseManyInOne(name: string, { columns, values }: Sample, mapping: Mapping): void {
  const listsIn = (column: Column): unknown[][] =>
    values.map((value) => valueAt(value, column)).filter((value) => Array.isArray(value));
  const holdsReviews = (column: Column): boolean =>
    listsIn(column).some((list) =>
      list.some((item) => isObject(item) && Object.keys(item).some(isText)),
    );
  const nested = mapping.text ? undefined : columns.find(holdsReviews);
  if (nested) {
    throw new HelpfulError(
      `${name} has its reviews in lists named "${nested.name}", inside other records.`,
      "Save one object for each review, with its product's id. pandas.json_normalize does that.",
    );
  }
  if (values.length !== 1 || typeof columns[0].path[0] === 'number') return;
  const isKeyed =
    columns.some(
      ({ path }) => path.length > 1 && path.some((step) => /^\d+$/.test(String(step))),
    ) && !(mapping.text?.path.length === 1);
  const hasManyTexts =
    new Set(
      columns.filter(({ path }) => path.length === 2 && isText(path[1])).map(({ path }) => path[0]),
    ).size > 1 && !mapping.text;
  const isByColumn = columns.some(
    (column) => (isText(column.name) || column.name === 'columns') && listsIn(column).length > 0,
  );
  if (!isKeyed && !hasManyTexts && !isByColumn) return;
  throw new HelpfulError(
    `${name} is one JSON object, arranged by column, and not a list of reviews.`,
    'Save one object for each review. In pandas: to_json(path, orient="records", lines=True).',
  );
}
