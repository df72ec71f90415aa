import type { Bytes } from '../bytes/stream.js';

/** A file, a download, a pipe, a database table, reviews in memory or an entry in an archive. */
export interface Input {
  /** Safe to print. */
  name: string;
  /** For rows that have none. */
  category: string | null;
  /** Where these very bytes are on disk, if they are. */
  path?: string;
  /** A pipe gives its bytes only once. */
  isRepeatable: boolean;
  /** Found in a folder or an archive, where empty files are normal. */
  isMember?: boolean;
  open(): Bytes;
}
