import type { MappedColumn } from '../reviews/fields/judge.js';
import type { MappedField } from '../reviews/fields/mapping.js';

/** A file's values as they stand: SQL for each mapped field, over the relation `from`. */
export interface RawRelation {
  from: string;
  values: Partial<Record<MappedField, RawValue>>;
  /** SQL for the reject code of a record that could not be taken apart. */
  problem?: string;
  /** In a table, a row with no values is blank. Among objects, it is not a review. */
  isTable: boolean;
  /** More columns to pass through, by name. */
  kept?: Record<string, string>;
}

export interface RawValue {
  sql: string;
  type: MappedColumn['type'];
  /**
   * A text's number where the reader has found it plain, which saves parsing it. Where all are, the
   * query does without its patterns, which take longer to compile than a part takes to read.
   */
  plain?: { sql: string; isAll: boolean };
}
