import type { Columns } from './engine.js';

/** Some reviews in a form that passes cheaply between threads. */
export interface RowChunk {
  /** Each one's number among the rows of all the files, from 1. */
  rows: number[];
  columns: Columns;
  /** The texts end to end as UTF-8, unless they are among the columns. */
  texts?: { bytes: Uint8Array; ends: Uint32Array };
}

/** A row of a chunk, whose text may be UTF-8. */
export type Unpacked<Row> = Omit<Row, 'text'> & { row: number; text: string | Uint8Array };

export function unpackRows<Row>({ rows, columns, texts }: RowChunk): Unpacked<Row>[] {
  const named = Object.entries(columns);
  return rows.map((row, at) => {
    const text = texts?.bytes.subarray(at > 0 ? texts.ends[at - 1] : 0, texts.ends[at]);
    const unpacked: Record<string, unknown> = { row, text };
    for (const [name, values] of named) unpacked[name] = values[at];
    return unpacked as Unpacked<Row>;
  });
}

/** The buffers that a thread can be given without a copy. */
export function buffersOf({ texts }: RowChunk): Uint8Array[] {
  return texts ? [texts.bytes] : [];
}
