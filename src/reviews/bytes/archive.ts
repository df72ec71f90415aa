import type { Bytes } from './stream.js';

/** A zip or tar file. */
export interface Archive {
  name: string;
  /** The files in it, sorted. */
  names: string[];
  read(entry: string): Bytes;
  close(): void;
}

/** "./a.csv" and "/a.csv" give "a.csv". A name is only a label: nothing is written under it. */
export function memberName(stored: string): string {
  return stored
    .split('/')
    .filter((part) => !['', '.', '..'].includes(part))
    .join('/');
}
