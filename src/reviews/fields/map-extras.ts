import { HelpfulError, UsageError } from '../../common/errors.js';
import { suggest } from '../../common/suggest.js';
import { meaningOf, VOTE_FIELDS } from '../../common/field-names.js';
import { findColumn, mappedColumns } from './mapping.js';
import type { Mapping } from './mapping.js';
import type { Sample } from '../records.js';
import type { Interpretation } from '../source.js';
import { extraField } from './extras.js';
import type { Extra } from './extras.js';

const MOST_UNUSED = 200;

type WithExtras = Pick<Interpretation, 'mapping' | 'category' | 'extras'>;

/**
 * Maps a file's fields and a job's extras. A target's column is read as no field, so that it
 * can't reach the features under another name. A field's own name stands for its column.
 */
export function mapWithExtras(
  { name: file, sample }: { name: string; sample: Sample },
  fileCategory: string | null,
  extras: readonly Extra[],
  mapFields: (sample: Sample) => Mapping,
  warn: (message: string) => void,
): WithExtras {
  const ofTargets = <T>(values: T[]): T[] => values.filter((_, at) => !extras[at].isFeature);
  const named = extras.map(({ name }) => findColumn(sample.columns, name));
  const usual = mapFields({
    ...sample,
    columns: sample.columns.filter((column) => !ofTargets(named).includes(column)),
  });
  const meant = extras.map(({ name }) => meaningOf(name)?.field);
  const columns = named.map((column, at) => column ?? (meant[at] && usual[meant[at]]));
  const mapping: Mapping = Object.fromEntries(
    mappedColumns(usual).filter(([, column]) => !ofTargets(columns).includes(column)),
  );
  const labels = [...ofTargets(columns), ...VOTE_FIELDS.map((field) => usual[field])].map(
    (column) => column?.name,
  );
  const defaults = extras.map(({ name, isRequired, isFeature }, at) => {
    const column = columns[at];
    if (
      isFeature &&
      (VOTE_FIELDS.some((field) => field === meant[at]) || (column && labels.includes(column.name)))
    ) {
      throw new UsageError(
        `The column "${name}" holds votes or the target, so a model that read it would be told the answer.`,
        'Leave it out of --columns.',
      );
    }
    if (column) mapping[extraField(at)] = { ...column, type: 'text', isPair: false };
    const fallback = !column && meant[at] === 'category' ? fileCategory : null;
    if (column || fallback !== null) return fallback;
    const names = sample.columns.map((each) => each.name);
    if (isRequired)
      throw new HelpfulError(
        `${file} has no column "${name}".`,
        suggest(name, names.slice(0, 100)),
      );
    if (isFeature) warn(`there is no column "${name}", so the model does without it.`);
    return null;
  });
  return {
    mapping,
    category: ofTargets(meant).includes('category') ? null : fileCategory,
    extras: defaults,
  };
}

/** Adds each column that is not read as one more extra. A nested one counts by its outermost key. */
export function withUnusedColumns({ mapping, extras }: WithExtras, { columns }: Sample): string[] {
  const used = mappedColumns(mapping).map(([, { path }]) => path);
  const names: string[] = [];
  for (const column of columns.filter(({ path }) => !used.includes(path))) {
    const isWhole = column.path.length > 1 && !used.some((path) => path[0] === column.path[0]);
    const own = isWhole ? { name: String(column.path[0]), path: column.path.slice(0, 1) } : column;
    if (names.includes(own.name) || names.length === MOST_UNUSED) continue;
    names.push(own.name);
    mapping[extraField(extras.push(null) - 1)] = { ...own, type: 'text', isPair: false };
  }
  return names;
}
