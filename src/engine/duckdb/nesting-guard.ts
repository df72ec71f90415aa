import { open } from 'node:fs/promises';
import { countOf } from '../../reviews/bytes/line-chunks.js';
import type { LineIndex } from '../../reviews/line-index.js';
import { MAX_RECORD_BYTES } from '../../reviews/records.js';

const MOST_BRACKETS = 1000;
const [BRACKET, BRACE] = Buffer.from('[{');

/**
 * DuckDB turns a JSON value into text by recursion, and a deep enough one overflows its stack and
 * kills the process. Only a long line with many brackets can be that deep, so this looks for one.
 */
export async function mayBeTooDeep(path: string, { longRecords }: LineIndex): Promise<boolean> {
  const file = await open(path);
  try {
    for (const [start, length] of longRecords) {
      if (length > MAX_RECORD_BYTES) return true;
      const { buffer } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
      if (countOf(BRACKET, buffer) + countOf(BRACE, buffer) > MOST_BRACKETS) return true;
    }
    return false;
  } finally {
    await file.close();
  }
}
