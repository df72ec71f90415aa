import { cells as binary } from '../binaries.js';
import { startKernel } from '../kernel.js';

/** How a quote is written in a text: as it is, as `""`, as `\"`, or among all of JSON's escapes. */
const ESCAPES = ['none', 'doubled', 'backslash', 'json'] as const;
export type Escapes = (typeof ESCAPES)[number];

/** A span's length has this bit if the value must be unescaped. */
export const ESCAPED = 1 << 30;
/**
 * A value is a string view, as in Arrow: its length, which is negative if there is none, and then
 * either its bytes, or the first four of them, the number of a buffer and an offset into that.
 */
export const VIEW = { words: 4, inlineBytes: 12 };
/** The rows in one of DuckDB's vectors. */
export const MOST_ROWS = 2048;

/** A table has a delimiter and a width. */
export interface RecordLayout {
  escapes: Escapes;
  delimiter?: string;
  width?: number;
}

export interface WantedColumn {
  /** A top-level JSON key, or the position of a cell. */
  place: string | number;
  /** How many numbers to look for: 1 as in 4.5, or 2 as in [2, 3]. */
  numbers: number;
  /**
   * For the first column: give a dash in place of any value but an empty one. All the other
   * columns' values are then in their views or in `decoded`.
   */
  isSkipped?: boolean;
}

export interface CellKernel {
  bytes: Uint8Array;
  /** MOST_ROWS for each column. Buffer 0 is `bytes` from where the scan began, and 1 is `decoded`. */
  views: Int32Array;
  /** The first column as it is written: each row's start in buffer 0, and its length. */
  textSpans: Int32Array;
  /** For each column: MOST_ROWS first numbers and then the second ones, or NaN if they are not plain. */
  numbers: Float64Array;
  /** For each row and the one after: where it starts, and how many lines come before it. */
  offsets: Int32Array;
  lines: Int32Array;
  decoded: Uint8Array;
  /** How much of `decoded` the scan's rows take. */
  decodedEnd: Int32Array;
  /** Chooses some whole lines to read. */
  begin(from: number, upTo: number): void;
  /** Reads on until it has so many rows or meets an unusual record, and returns how many it has. */
  scanUpTo(rows: number): number;
  /** Writes a value to `decoded`, where it is never longer, and returns its end there. */
  unescape(start: number, end: number, to: number): number;
}

/** Its twin is the format's own parser, to which the fallback leaves every record. */
export function cellKernel(
  size: number,
  record: RecordLayout,
  wanted: readonly WantedColumn[] = [],
): CellKernel {
  const { escapes, delimiter = '\n', width = 0 } = record;
  const names = wanted.map(({ place }) => new TextEncoder().encode(String(place)));
  const keyBytes = Math.max(0, ...names.map(({ length }) => length));
  const layout = {
    bytes: ['u8', size],
    decoded: ['u8', size],
    keys: ['u8', wanted.length * keyBytes],
    keyLengths: ['i32', wanted.length],
    columnOfCell: ['i32', width],
    numbersIn: ['u8', wanted.length],
    decodedEnd: ['i32', 1],
    views: ['i32', VIEW.words * wanted.length * MOST_ROWS],
    textSpans: ['i32', 2 * MOST_ROWS],
    numbers: ['f64', 2 * wanted.length * MOST_ROWS],
    offsets: ['i32', MOST_ROWS + 1],
    lines: ['i32', MOST_ROWS + 1],
    escapes: ESCAPES.indexOf(escapes),
    delimiter: delimiter.charCodeAt(0),
    columns: wanted.length,
    skipsText: Number(wanted.at(0)?.isSkipped ?? false),
    mostRows: MOST_ROWS,
    ...{ width, keyBytes },
  } as const;
  const kernel = startKernel(binary, layout, ({ bytes, decoded, offsets }) => ({
    begin(from: number): void {
      offsets[0] = from;
    },
    scanUpTo: (): number => 0,
    unescape(start: number, end: number, to: number): number {
      const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(start, end));
      const plain =
        escapes === 'json'
          ? (JSON.parse(`"${text}"`) as string)
          : text.replace(escapes === 'doubled' ? /"(")|\r(\n)/g : /\\(["\\])|\r(\n)/g, '$1$2');
      return to + new TextEncoder().encodeInto(plain, decoded.subarray(to)).written;
    },
  }));
  kernel.columnOfCell.fill(-1);
  wanted.forEach(({ place, numbers }, column) => {
    kernel.keys.set(names[column], column * keyBytes);
    kernel.keyLengths[column] = names[column].length;
    kernel.numbersIn[column] = numbers;
    if (typeof place === 'number') kernel.columnOfCell[place] = column;
  });
  return kernel;
}
