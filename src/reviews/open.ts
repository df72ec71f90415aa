import { HelpfulError } from '../errors.js';
import type { Scratch } from '../files/temporary.js';
import type { InputField } from './aliases.js';
import { emptyFile, sheetContent, textContent } from './content.js';
import type { Content } from './content.js';
import { dateOrderIn } from './date-order.js';
import { valuesOf } from './detect.js';
import { listInputs } from './inputs.js';
import { findColumn, mapFields, missingField, resolveFieldMap } from './mapping.js';
import type { Mapping, Sample } from './mapping.js';
import type { Field } from './review.js';
import type { ReadOptions, Source } from './source.js';
import type { DateOrder } from './spellings.js';
import { unpack } from './unpack.js';
import type { Unpacked } from './unpack.js';

/** What a job asks of its files. */
export interface Needs {
  /** A file without one of these is an error. */
  required: readonly Field[];
  /** A bad value in one of these rejects the row. Elsewhere it is read as missing. */
  checked: readonly Field[];
}

export interface Workspace {
  scratch: Scratch;
  sampleParquet(path: string, name: string): Promise<Sample>;
}

/** Opens the files one after another. Each source must be read before the next is asked for. */
export async function* openSources(
  files: readonly string[],
  needs: Needs,
  options: ReadOptions,
  workspace: Workspace,
): AsyncGenerator<Source> {
  const named = resolveFieldMap(options.map ?? {});
  const namesFound = new Set<InputField>();
  let last: Content | undefined;
  for (const input of await listInputs(files, options)) {
    for await (const unpacked of unpack(input, workspace.scratch)) {
      for (const content of await contentsOf(unpacked, named, options, workspace)) {
        const { sample, name } = (last = content);
        const warn = (message: string): void => options.onWarning?.(`${name}: ${message}`);
        const mapping = mapFields(sample, named, warn);
        for (const [field, column] of named) {
          if (findColumn(sample.columns, column)) namesFound.add(field);
          // Among several files, a name may be meant for the others.
          else if (files.length === 1 && !input.isMember) throw lacking(content, field, column);
        }
        checkRequired(content, mapping, needs, named);
        const usesDates = needs.checked.includes('date');
        const dateOrder =
          options.dateOrder ?? (usesDates ? await findDateOrder(content, mapping, warn) : 'mdy');
        yield { ...sourceOf(content, unpacked, mapping, dateOrder), origin: input };
      }
    }
  }
  if (!last) throw emptyFile(files.length === 1 ? 'The input' : 'Every input');
  for (const [field, column] of named)
    if (!namesFound.has(field)) throw lacking(last, field, column);
}

async function contentsOf(
  unpacked: Unpacked,
  named: Map<InputField, string>,
  options: ReadOptions,
  workspace: Workspace,
): Promise<Content[]> {
  const { name, isMember } = unpacked.input;
  if (unpacked.kind === 'parquet') {
    const { path } = unpacked;
    const sample = await workspace.sampleParquet(path, name);
    return [{ name, format: 'Parquet', encoding: null, sample, access: { kind: 'parquet', path } }];
  }
  const found: (Content | undefined)[] = [];
  if (unpacked.kind === 'text')
    found.push(await textContent(unpacked.input, unpacked.head, options));
  else {
    for (const sheet of unpacked.sheets) {
      const title = unpacked.sheets.length > 1 ? `${name} (${sheet.name})` : name;
      found.push(await sheetContent(sheet, title, options));
    }
  }
  const contents = found.filter((content) => content !== undefined);
  if (contents.length === 0 && !isMember) throw emptyFile(name);
  const ofReviews = contents.filter(({ sample }) => {
    const mapping = mapFields(sample, named, () => undefined);
    return Object.keys(mapping).length > 1 && (mapping.text ?? mapping.stars);
  });
  if (ofReviews.length === 0) return contents.slice(0, 1);
  for (const other of contents) {
    if (!ofReviews.includes(other))
      options.onWarning?.(`${other.name} has no reviews and is skipped.`);
  }
  return ofReviews;
}

function checkRequired(
  content: Content,
  mapping: Mapping,
  needs: Needs,
  named: Map<InputField, string>,
): void {
  if (content.sample.columns.length === 0) {
    throw new HelpfulError(
      `${content.name} looks like ${content.format}, but has no record that can be read.`,
      'Check that it is whole, and that it holds one object for each review.',
    );
  }
  const isReviews = mapping.text ?? mapping.stars ?? mapping.helpfulVotes;
  for (const field of isReviews ? needs.required : ['text' as const]) {
    if (!mapping[field]) throw lacking(content, field, named.get(field));
  }
}

function lacking(
  { name, format, sample }: Content,
  field: InputField,
  column?: string,
): HelpfulError {
  if (format === 'plain text' && column === undefined) {
    return new HelpfulError(
      `${name} reads as plain text, one review a line, so it has no ${field} field.`,
      'Plain text can be scored. For this job, give JSON or a table with a header row.',
    );
  }
  return missingField(
    name,
    field,
    sample.columns.map((each) => each.name),
    column,
  );
}

async function findDateOrder(
  content: Content,
  { date }: Mapping,
  warn: (message: string) => void,
): Promise<DateOrder> {
  if (!date) return 'mdy';
  const { order, ambiguous } = dateOrderIn(content.sample.values, date);
  if (ambiguous === undefined) return order ?? 'mdy';
  for await (const records of content.reread?.() ?? []) {
    const later = dateOrderIn(valuesOf(records), date);
    if (later.order) return later.order;
  }
  const isDayFirst = ambiguous.includes('.');
  warn(
    `day and month can't be told apart in dates such as ${ambiguous}. They are read ` +
      `${isDayFirst ? 'day' : 'month'} first; give --date-order ${isDayFirst ? 'mdy' : 'dmy'} for the other way.`,
  );
  return isDayFirst ? 'dmy' : 'mdy';
}

function sourceOf(
  content: Content,
  { input, compression }: Unpacked,
  mapping: Mapping,
  dateOrder: DateOrder,
): Omit<Source, 'origin'> {
  const fields = Object.fromEntries(
    Object.entries(mapping).map(([field, { name }]) => [field, name]),
  );
  const used = new Set(Object.values(fields));
  return {
    summary: {
      file: content.name,
      format: content.format,
      compression: compression.join(', ') || null,
      encoding: content.encoding,
      fields,
      unused: content.sample.columns.map(({ name }) => name).filter((name) => !used.has(name)),
    },
    access: content.access,
    mapping,
    category: input.category,
    dateOrder,
    hasDecimalCommas: content.hasDecimalCommas ?? false,
    dayZero: content.is1904 ? '1904-01-01' : '1899-12-30',
  };
}
