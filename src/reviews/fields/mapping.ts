import type { MappedColumn } from './judge.js';
import type { Sample } from '../records.js';
import { HelpfulError, UsageError } from '../../common/errors.js';
import { suggest } from '../../common/suggest.js';
import { INPUT_FIELDS, meaningOf, plainName, VOTE_FIELDS } from '../../common/field-names.js';
import type { InputField } from '../../common/field-names.js';
import { candidatesIn, disagree, isConstant } from './candidates.js';
import type { Candidate } from './candidates.js';
import type { ExtraField } from './extras.js';
import { judge, textsOf } from './judge.js';
import type { Column } from '../records.js';
import { countIn } from './values.js';
import { isLargeShare } from '../rejects.js';

export type MappedField = InputField | ExtraField;
export type Mapping = Partial<Record<MappedField, MappedColumn>>;

export function mappedColumns(mapping: Mapping): [MappedField, MappedColumn][] {
  return Object.entries(mapping) as [MappedField, MappedColumn][];
}

/** The user's own names: field to column. An empty one leaves its field unread. */
export type FieldMap = Readonly<Record<string, string>>;

/** The field that a user means. Any alias will do. */
export function fieldNamed(name: string, flag: string): InputField {
  // As a column's name, "total" is too often a price to be an alias.
  const field = name === 'total' ? 'totalVotes' : meaningOf(name)?.field;
  if (field) return field;
  throw new UsageError(`${flag}: "${name}" is not a field.`, suggest(name, INPUT_FIELDS));
}

export function resolveFieldMap(map: FieldMap): Map<InputField, string> {
  return new Map(Object.entries(map).map(([key, column]) => [fieldNamed(key, '--map'), column]));
}

export interface Mapped {
  mapping: Mapping;
  /** For each field that is left unread although a column has its name: why. */
  misfits: Map<InputField, string>;
  /** What the user should know of the choices that were made. */
  notices: string[];
}

const CONTESTED: readonly InputField[] = ['text', 'stars', 'date', ...VOTE_FIELDS];

/** Finds each field's column: the one that the user named, else by its name, values and neighbours. */
export function mapFields(
  sample: Sample,
  named: Map<InputField, string>,
  starsOutOf?: number,
): Mapped {
  const mapped: Mapped = { mapping: {}, misfits: new Map(), notices: [] };
  const { mapping, misfits, notices } = mapped;
  for (const [field, name] of named) {
    const column = name === '' ? undefined : findColumn(sample.columns, name);
    if (column) mapping[field] = judge(field, column, sample, starsOutOf).column;
  }
  const isTaken = ({ column }: Candidate): boolean =>
    mappedColumns(mapping).some(([, { path }]) => path === column.path);
  const candidates = candidatesIn(sample, starsOutOf).filter(
    ({ field }) => !mapping[field] && named.get(field) !== '',
  );
  for (const candidate of candidates) {
    const { field, column, misfit, isGuess, texts } = candidate;
    if (mapping[field] || isTaken(candidate) || (isGuess && (misfit ?? texts.length === 0)))
      continue;
    if (misfit) {
      if (!misfits.has(field)) misfits.set(field, misfit);
      continue;
    }
    mapping[field] = column;
    misfits.delete(field);
    notices.push(...doubtsAbout(candidate, candidates, sample));
  }
  if (mapping.helpfulVotes?.isPair && named.get('totalVotes') !== '')
    mapping.totalVotes = mapping.helpfulVotes;
  dropUnsoundVotes(mapped, sample);
  for (const [field, column] of mappedColumns(mapping))
    notices.push(...noticesOf(field, column, sample, starsOutOf));
  return mapped;
}

function doubtsAbout(chosen: Candidate, candidates: Candidate[], sample: Sample): string[] {
  const { field, column } = chosen;
  const rival = candidates.find(
    (other) =>
      other.field === field &&
      other.column.name !== column.name &&
      !other.misfit &&
      !other.isGuess &&
      CONTESTED.includes(field) &&
      disagree(chosen, other, sample),
  );
  if (rival)
    return [
      `"${column.name}" is read as ${field}, and "${rival.column.name}" is not. --map ${field}=COLUMN changes that.`,
    ];
  return field === 'date' && isConstant(chosen) && /^time/i.test(column.name)
    ? [
        `"${column.name}" is read as the date, but hardly varies. If it is the time of a scrape, give --map date=`,
      ]
    : [];
}

function noticesOf(
  field: MappedField,
  { name, path, outOf = 5, isZeroMissing }: MappedColumn,
  sample: Sample,
  starsOutOf?: number,
): string[] {
  const namesakes = sample.columns.filter((column) => column.name === name).length;
  return [
    namesakes > 1 &&
      `${namesakes} columns are named "${name}". Column ${Number(path[0]) + 1} is read as ${field}.`,
    outOf !== 5 &&
      !starsOutOf &&
      `"${name}" looks like ratings out of ${outOf}, and is rescaled to five stars. --stars-out-of settles it.`,
    isZeroMissing && `a rating of 0 in "${name}" is read as missing.`,
  ].filter((notice) => typeof notice === 'string');
}

/** Helpful votes without the totals that the file has would pass for upvotes, so they go together. */
function dropUnsoundVotes({ mapping, misfits }: Mapped, sample: Sample): void {
  const { helpfulVotes: helpful, totalVotes: total, unhelpfulVotes: unhelpful } = mapping;
  if (!helpful) return;
  const totals = total && !total.isPair ? textsOf(total, sample) : [];
  const excess = textsOf(helpful, sample).filter(
    (text, row) => Boolean(totals[row]) && countIn(text) > countIn(totals[row]),
  ).length;
  const reason = isLargeShare(excess, totals.length)
    ? `"${helpful.name}" exceeds "${total?.name ?? ''}" in ${excess} of the first ${totals.length} rows`
    : (total ?? unhelpful)
      ? undefined
      : misfits.get('totalVotes');
  if (reason === undefined) return;
  delete mapping.helpfulVotes;
  delete mapping.totalVotes;
  delete mapping.unhelpfulVotes;
  misfits.delete('totalVotes');
  misfits.set('helpfulVotes', reason);
}

export function findColumn(columns: Column[], name: string): Column | undefined {
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => plainName(column.name) === plainName(name))
  );
}

export function missingField(
  file: string,
  field: InputField,
  columns: readonly string[],
  named?: string,
): HelpfulError {
  const shown = columns.slice(0, 40).map((name) => name.slice(0, 40));
  const fields = `Its fields are: ${shown.join(', ')}${columns.length > 40 ? ', …' : ''}.`;
  return named === undefined
    ? new HelpfulError(
        `${file} has no ${field} field. ${fields}`,
        `If one of them is it, name it: --map ${field}=FIELD`,
      )
    : new HelpfulError(
        `${file} has no field "${named}". ${fields}`,
        `Correct --map, which takes our name and then the file's: --map ${field}=FIELD`,
      );
}
