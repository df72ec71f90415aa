import { HelpfulError, UsageError } from '../errors.js';
import { suggest } from '../suggest.js';
import { isMissing, NO_WORDS, YES_WORDS } from '../text/plain-words.js';
import { INPUT_FIELDS, meaningOf, plainName } from './aliases.js';
import type { InputField } from './aliases.js';
import type { ExtraField } from './fields/extras.js';
import { textAt, valueAt } from './records.js';
import type { Column } from './records.js';
import { GROUPED_COUNT, STARS, VOTE_PAIR } from './spellings.js';

export interface MappedColumn extends Column {
  /** What the sampled values are: all numbers, all lists of numbers, or anything else. */
  type: 'number' | 'numbers' | 'text';
  /** Holds helpful and total votes together, as in [2, 3]. */
  isPair: boolean;
}

export type MappedField = InputField | ExtraField;
export type Mapping = Partial<Record<MappedField, MappedColumn>>;

export function mappedColumns(mapping: Mapping): [MappedField, MappedColumn][] {
  return Object.entries(mapping) as [MappedField, MappedColumn][];
}

/** The user's own names: field to column. */
export type FieldMap = Readonly<Record<string, string>>;

/** The start of a file: enough to tell what its columns hold. */
export interface Sample {
  columns: Column[];
  values: unknown[];
}

const PAIR = new RegExp(VOTE_PAIR);
const GROUPED = new RegExp(GROUPED_COUNT);
const STAR_TEXT = new RegExp(STARS, 'i');

const isCount = (text: string): boolean =>
  /^-?\d+([.,]0+)?$|^\d\.\d+e\+\d+$/i.test(text) || GROUPED.test(text);
const isPair = (text: string): boolean => PAIR.test(text) && !GROUPED.test(text);
const isFlag = (text: string): boolean => [...YES_WORDS, ...NO_WORDS].includes(text.toLowerCase());
const isProse = (text: string): boolean => !/^([-\d.,]*|\{["'].*\}|\[[{\d].*\]|\[\])$/.test(text);

function isStars(text: string): boolean {
  const stars = Number(STAR_TEXT.exec(text)?.[1].replace(',', '.') ?? text);
  return stars >= 1 && stars <= 5;
}

const CONTENT: Partial<Record<InputField, [test: (text: string) => boolean, what: string]>> = {
  text: [isProse, 'text'],
  stars: [isStars, 'stars from 1 to 5'],
  helpfulVotes: [(text) => isCount(text) || isPair(text), 'votes'],
  totalVotes: [isCount, 'votes'],
  unhelpfulVotes: [isCount, 'votes'],
  date: [
    (text) => /^\d{5,}([.,]\d+)?$|^\d+\.\d+e\+?\d+$|\d{4}\D|\D\d{4}|\d+([-/.])\w+\2\d+/i.test(text),
    'dates',
  ],
  vine: [isFlag, 'yes or no'],
  verified: [isFlag, 'yes or no'],
};

/** Checks the left-hand sides of a --map, where any alias of a field will do. */
export function resolveFieldMap(map: FieldMap): Map<InputField, string> {
  const resolved = new Map<InputField, string>();
  for (const [key, column] of Object.entries(map)) {
    // As a column's name, "total" is too often a price to be an alias.
    const field = key === 'total' ? 'totalVotes' : meaningOf(key)?.field;
    if (!field) throw new UsageError(`--map: "${key}" is not a field.`, suggest(key, INPUT_FIELDS));
    resolved.set(field, column);
  }
  return resolved;
}

/** Finds each field's column: the one that the user named, else by its name and its content. */
export function mapFields(
  sample: Sample,
  named: Map<InputField, string>,
  warn: (message: string) => void,
): Mapping {
  const mapping: Mapping = {};
  const taken = new Set<Column>();
  for (const [field, name] of named) {
    const column = findColumn(sample.columns, name);
    if (!column) continue;
    mapping[field] = describe(column, sample);
    taken.add(column);
  }
  const misfits = new Map<InputField, string>();
  const found = candidates(sample.columns).map((each) => ({
    ...each,
    texts: textsOf(each.column, sample),
  }));
  // A column that is empty throughout is the last resort.
  found.sort((a, b) => Number(a.texts.length === 0) - Number(b.texts.length === 0));
  for (const { column, field, texts } of found) {
    if (mapping[field] || taken.has(column)) continue;
    const [test, what] = CONTENT[field] ?? [() => true, ''];
    if (texts.length === 0 || texts.some(test)) mapping[field] = describe(column, sample);
    else if (!misfits.has(field)) {
      const example = JSON.stringify(texts[0].slice(0, 40));
      misfits.set(field, `"${column.name}" holds values like ${example}, not ${what}`);
    }
  }
  for (const [field, misfit] of misfits) {
    if (!mapping[field]) warn(`${misfit}, so it is not read as ${field}.`);
  }
  for (const [field, { name, path }] of mappedColumns(mapping)) {
    const namesakes = sample.columns.filter((column) => column.name === name).length;
    if (namesakes > 1)
      warn(
        `${namesakes} columns are named "${name}". Column ${Number(path[0]) + 1} is read as ${field}.`,
      );
  }
  if (mapping.helpfulVotes?.isPair) mapping.totalVotes = mapping.helpfulVotes;
  return mapping;
}

function candidates(columns: Column[]): { column: Column; field: InputField }[] {
  // In SNAP's CSV form, a bare Title and Id are the product's: the review has its own prefix.
  const hasReviewPrefix = columns.some(({ name }) => /^review\/(summary|text)$/i.test(name));
  const ofProduct = (name: string): string =>
    hasReviewPrefix && /^(id|title)$/i.test(name) ? `product_${name}` : name;
  return columns
    .flatMap((column) => {
      const meaning = meaningOf(ofProduct(column.name));
      return meaning ? [{ column, ...meaning }] : [];
    })
    .sort((a, b) => a.rank - b.rank);
}

export function findColumn(columns: Column[], name: string): Column | undefined {
  return (
    columns.find((column) => column.name === name) ??
    columns.find((column) => plainName(column.name) === plainName(name))
  );
}

function textsOf(column: Column, { values }: Sample): string[] {
  return values
    .map((value) => textAt(value, column)?.trim() ?? '')
    .filter((text) => !isMissing(text));
}

function describe(column: Column, sample: Sample): MappedColumn {
  const values = sample.values
    .map((value) => valueAt(value, column))
    .filter((value) => value !== null);
  const isNumber = (value: unknown): boolean => typeof value === 'number';
  const all = (test: (value: unknown) => boolean): boolean =>
    values.length > 0 && values.every(test);
  const texts = textsOf(column, sample).filter((text) => text.length < 40);
  const isNumbers = all((value) => Array.isArray(value) && value.every(isNumber));
  return {
    ...column,
    type: all(isNumber) ? 'number' : isNumbers ? 'numbers' : 'text',
    isPair: texts.filter(isPair).length > texts.filter(isCount).length,
  };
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
