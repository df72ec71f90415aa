import { HelpfulError } from '../../common/errors.js';
import type { InputField } from '../../common/field-names.js';
import type { Content } from '../formats/content.js';
import { dateOrderIn } from './date-order.js';
import { valuesOf } from '../formats/detect.js';
import type { Extra } from './extras.js';
import { mapWithExtras, withUnusedColumns } from './map-extras.js';
import { partitionColumns } from './partitions.js';
import { refuseManyInOne } from './json-shape.js';
import {
  fieldNamed,
  findColumn,
  mapFields,
  mappedColumns,
  missingField,
  resolveFieldMap,
} from './mapping.js';
import type { Mapping } from './mapping.js';
import type { Sample } from '../records.js';
import { FIELDS } from '../../common/review.js';
import type { Field } from '../../common/review.js';
import { hasField } from '../source.js';
import type { KnownSource, Origin, ReadOptions } from '../source.js';
import type { DateOrder } from './spellings.js';

/** What a job asks of its files. */
export interface Needs {
  /** A file without one of these is an error. */
  required: readonly Field[];
  /** A bad value in one of these rejects the row. Elsewhere it is read as missing. */
  checked: readonly Field[];
  extras?: readonly Extra[];
  /** Also read every other column, as text, and keep the values that reject a row. */
  readsAll?: boolean;
}

export interface Place {
  origin: Origin;
  category: string | null;
  compression: string[];
  /** Whether it is one of the files of a folder or an archive. */
  isMember?: boolean;
}

type Sampled = Omit<Content, 'access'>;

/** Works out, from a sample of each of a job's files, which column is which field. */
export class Interpreter {
  private readonly named: Map<InputField, string>;
  private readonly namesFound = new Set<InputField>();
  private last?: Sampled;
  private firstMember?: { name: string; fields: string };

  constructor(
    private readonly needs: Needs,
    private readonly options: ReadOptions,
    private readonly hasManyFiles: boolean,
  ) {
    this.named = resolveFieldMap(options.map ?? {});
  }

  holdsReviews({ sample }: Sampled): boolean {
    const { mapping } = mapFields(sample, this.named);
    return Object.keys(mapping).length > 1 && Boolean(mapping.text ?? mapping.stars);
  }

  async interpret(
    content: Sampled,
    { origin, category, compression, isMember }: Place,
  ): Promise<KnownSource> {
    const { name, format, encoding } = (this.last = content);
    const warn = (message: string): void => this.options.onWarning?.(`${name}: ${message}`);
    const sample = withPartitions(this.withNamedKeys(content, warn), name);
    const mapped = mapWithExtras(
      { name, sample },
      category,
      this.needs.extras ?? [],
      (rest) => this.mapFields(name, rest, warn),
      warn,
    );
    const { mapping } = mapped;
    for (const [field, column] of this.named) {
      if (column === '' || findColumn(sample.columns, column)) this.namesFound.add(field);
      // Among several files, a name may be meant for the others.
      else if (!this.hasManyFiles && !isMember) throw lacking(content, field, column);
    }
    this.checkRequired(content, mapping);
    const fields = Object.fromEntries(
      mappedColumns(mapping).map(([field, column]) => [field, column.name]),
    );
    if (isMember) this.compareWithFirstMember(name, Object.keys(fields).sort().join(', '));
    const unused = sample.columns
      .map((column) => column.name)
      .filter((column) => !Object.values(fields).includes(column));
    return {
      summary: {
        file: name,
        format,
        compression: compression.join(', ') || null,
        encoding,
        fields,
        unused,
      },
      origin,
      ...mapped,
      unusedExtras: this.needs.readsAll ? withUnusedColumns(mapped, sample) : [],
      keepsBadValues: this.needs.readsAll ?? false,
      mustHave: this.fieldsToHave(name, mapped),
      dateOrder:
        this.options.dateOrder ??
        (this.needs.checked.includes('date') ? await findDateOrder(content, mapping, warn) : 'mdy'),
      hasDecimalCommas: content.hasDecimalCommas ?? false,
      dayZero: content.is1904 ? '1904-01-01' : '1899-12-30',
    };
  }

  /** Fails if there was no file, or if the user named a column that no file has. */
  finish(): void {
    if (!this.last)
      throw new HelpfulError(
        'Every file of the input is empty.',
        'Check that they were written in full.',
      );
    for (const [field, column] of this.named)
      if (!this.namesFound.has(field)) throw lacking(this.last, field, column);
  }

  /** A field whose values we can't read is left unread, unless the job needs it. */
  private mapFields(file: string, sample: Sample, warn: (message: string) => void): Mapping {
    const { mapping, misfits, notices } = mapFields(sample, this.named, this.options.starsOutOf);
    for (const [field, misfit] of misfits) {
      if (!this.needs.required.some((required) => required === field))
        warn(`${misfit}, so it is not read as ${field}.`);
      else {
        throw new HelpfulError(
          `${file} has no ${field} field that can be read: ${misfit}.`,
          `Mend that column, or name another: --map ${field}=FIELD${field === 'stars' ? '. --stars-out-of gives another scale.' : ''}`,
        );
      }
    }
    for (const notice of notices) warn(notice);
    return mapping;
  }

  private fieldsToHave(file: string, source: Pick<KnownSource, 'mapping' | 'category'>): Field[] {
    const { dropMissing = false } = this.options;
    const present = FIELDS.filter((field) => hasField(source, field));
    if (typeof dropMissing === 'boolean') return dropMissing ? present : [];
    return dropMissing.map((name) => {
      const meant = fieldNamed(name, '--drop-missing');
      const field = present.find(
        (each) => each === (meant === 'unhelpfulVotes' ? 'totalVotes' : meant),
      );
      if (field) return field;
      throw new HelpfulError(
        `${file} has no ${meant} field, so every row would be dropped.`,
        'Leave it out of --drop-missing, or name its column with --map.',
      );
    });
  }

  /** A key that the user named is trusted to come later in a long file. The text can't. */
  private withNamedKeys(
    { sample, mayHaveMoreKeys }: Sampled,
    warn: (message: string) => void,
  ): Sample {
    const later = [...this.named].filter(
      ([field, key]) =>
        mayHaveMoreKeys && field !== 'text' && key !== '' && !findColumn(sample.columns, key),
    );
    for (const [, key] of later)
      warn(`no record near the start has "${key}". It is read wherever it comes.`);
    return {
      ...sample,
      columns: [...sample.columns, ...later.map(([, name]) => ({ name, path: name.split('.') }))],
    };
  }

  /** A folder or an archive often has other files beside the reviews. */
  private compareWithFirstMember(name: string, fields: string): void {
    const first = (this.firstMember ??= { name, fields });
    if (first.fields === fields) return;
    this.options.onWarning?.(
      `${name} has other fields than ${first.name}, and both are read as reviews. If one is not, name just the files that are.`,
    );
  }

  private checkRequired(content: Sampled, mapping: Mapping): void {
    if (content.sample.columns.length === 0) {
      throw new HelpfulError(
        `${content.name} looks like ${content.format}, but has no record that can be read.`,
        'Check that it is whole, and that it holds one object for each review.',
      );
    }
    refuseManyInOne(content.name, content.sample, mapping);
    const isReviews = mapping.text ?? mapping.stars ?? mapping.helpfulVotes;
    for (const field of isReviews ? this.needs.required : ['text' as const]) {
      const isImplied = field === 'totalVotes' && mapping.unhelpfulVotes;
      if (!mapping[field] && !isImplied)
        throw lacking(content, field, this.named.get(field) || undefined);
    }
  }
}

function withPartitions(sample: Sample, path: string): Sample {
  const added = partitionColumns(path).filter(({ name }) => !findColumn(sample.columns, name));
  return { ...sample, columns: [...sample.columns, ...added] };
}

function lacking(
  { name, format, sample }: Sampled,
  field: InputField,
  column?: string,
): HelpfulError {
  if (format === 'plain text' && column === undefined) {
    return new HelpfulError(
      `${name} reads as plain text, one review a line, so it has no ${field} field.`,
      /\.ya?ml$/i.test(name)
        ? 'If it is a recipe, give it with --recipe.'
        : 'Plain text can be scored. For this job, give JSON or a table with a header row.',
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
  content: Sampled,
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
