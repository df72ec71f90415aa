import type { LineLayout } from '../detect.js';
import { MemberFinder } from './json-members.js';
import { CellFinder } from './tsv-cells.js';

/** Finds chosen values on a line, without building the record. */
export interface Finder {
  /** After `find`: the start and the end of each value, both 0 where it is absent. */
  readonly spans: Int32Array;
  /** False if the line is not a record of the usual kind. One buffer's lines must come in order. */
  find(bytes: Buffer, start: number, end: number): boolean;
}

/** `columns` are top-level JSON keys, or the positions of TSV cells. */
export function finderFor(layout: LineLayout, columns: readonly (string | number)[]): Finder {
  return layout.kind === 'json'
    ? new MemberFinder(columns.map(String))
    : new CellFinder(columns.map(Number), layout.width);
}
