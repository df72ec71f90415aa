import type { Observer } from '../common/observer.js';
import type { LineChunk } from './bytes/line-chunks.js';
import type { Scannable } from './formats/detect.js';
import type { FieldMap, Mapping } from './fields/mapping.js';
import type { RawRecord } from './records.js';
import { FIELDS } from '../common/review.js';
import type { Field } from '../common/review.js';
import type { DateOrder } from './fields/spellings.js';

/** How files are read. Every job takes these. */
export interface ReadOptions extends Observer {
  /** Columns that are not found by name, such as `{ text: 'content' }`. */
  map?: FieldMap;
  /** For dates such as 01/02/2015, where the file doesn't settle it. */
  dateOrder?: DateOrder;
  /** Overrides the detected encoding. */
  encoding?: string;
  /** Read each line as the text of one review, whatever it looks like. */
  lines?: boolean;
  /** The table or view to read, where an input is a postgres:// URL. */
  table?: string;
  /** The best rating of the files' scale, such as 10. By default it is detected. */
  starsOutOf?: number;
  /** Leave out the rows that lack one of these fields; with `true`, any field that their file has. */
  dropMissing?: boolean | readonly string[];
  /** Stop at the first rejected row. */
  strict?: boolean;
  /** A file to save the rejected rows in, as JSON Lines. */
  rejects?: string;
}

/** What was understood of one file. */
export interface SourceSummary {
  file: string;
  format: string;
  compression: string | null;
  encoding: string | null;
  /** For each field found, the file's name for it. */
  fields: Record<string, string>;
  /** The file's columns that are not read. */
  unused: string[];
}

export interface RecordAccess {
  kind: 'records';
  records(): AsyncIterable<RawRecord[]>;
  /** The same records as lines of clean UTF-8, which are faster to read. */
  lines?: Scannable & { chunks(): AsyncIterable<LineChunk> };
}

export type Access = RecordAccess | { kind: 'parquet'; path: string };

/** What it takes to turn a file's values into reviews. */
export interface Interpretation {
  mapping: Mapping;
  category: string | null;
  /** For each of the job's extras: the value that every row has where no column is mapped. */
  extras: (string | null)[];
  /** The names of the extras that were added for `readsAll`. */
  unusedExtras: string[];
  keepsBadValues: boolean;
  /** A row that lacks one of these is dropped. */
  mustHave: Field[];
  dateOrder: DateOrder;
  hasDecimalCommas: boolean;
  /** The day that a spreadsheet's day number 0 stands for. */
  dayZero: string;
}

/** The file, download or pipe that a source is in. */
export interface Origin {
  name: string;
  path?: string;
}

/** A file whose format and fields are known. */
export interface KnownSource extends Interpretation {
  summary: SourceSummary;
  origin: Origin;
}

export interface Source extends KnownSource {
  access: Access;
}

export function hasVoteTotals({ mapping }: Pick<Interpretation, 'mapping'>): boolean {
  return Boolean(mapping.helpfulVotes && (mapping.totalVotes ?? mapping.unhelpfulVotes));
}

/** Whether the source gives this field, from a column or otherwise. */
export function hasField(
  source: Pick<Interpretation, 'mapping' | 'category'>,
  field: Field,
): boolean {
  if (field === 'totalVotes') return hasVoteTotals(source);
  return source.mapping[field] !== undefined || (field === 'category' && source.category !== null);
}

export function fieldsIn(sources: readonly Interpretation[]): Field[] {
  return FIELDS.filter((field) => sources.some((source) => hasField(source, field)));
}
