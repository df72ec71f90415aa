import { HelpfulError } from '../../errors.js';
import { suggest } from '../../suggest.js';
import { meaningOf } from '../aliases.js';
import { findColumn, mappedColumns } from '../mapping.js';
import type { Mapping, Sample } from '../mapping.js';
import type { Interpretation } from '../source.js';
import { extraField } from './extras.js';
import type { Extra } from './extras.js';

type Mapped = Pick<Interpretation, 'mapping' | 'category' | 'extras'>;

/**
 * Maps a file's fields and a job's extras. An extra's column is read as no field, so that a target
 * can't reach the features under another name. A field's own name stands for its column.
 */
export function mapWithExtras(
  { name: file, sample }: { name: string; sample: Sample },
  fileCategory: string | null,
  extras: readonly Extra[],
  mapFields: (sample: Sample) => Mapping,
): Mapped {
  const named = extras.map(({ name }) => findColumn(sample.columns, name));
  const usual = mapFields({
    ...sample,
    columns: sample.columns.filter((column) => !named.includes(column)),
  });
  const meant = extras.map(({ name }) => meaningOf(name)?.field);
  const columns = named.map((column, at) => column ?? (meant[at] && usual[meant[at]]));
  const mapping: Mapping = Object.fromEntries(
    mappedColumns(usual).filter(([, column]) => !columns.includes(column)),
  );
  const defaults = extras.map(({ name, isRequired }, at) => {
    const column = columns[at];
    if (column) mapping[extraField(at)] = { ...column, type: 'text', isPair: false };
    const fallback = !column && meant[at] === 'category' ? fileCategory : null;
    if (column || fallback !== null || !isRequired) return fallback;
    const names = sample.columns.map((each) => each.name);
    throw new HelpfulError(`${file} has no column "${name}".`, suggest(name, names.slice(0, 100)));
  });
  return { mapping, category: meant.includes('category') ? null : fileCategory, extras: defaults };
}
