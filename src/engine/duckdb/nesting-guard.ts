import { open } from 'node:fs/promises';
import { accessing } from '../../files/file-error.js';
import { CHUNK_BYTES } from '../../reviews/bytes/stream.js';

const WINDOW_BYTES = 4096;
const MOST_BRACKETS = 1000;
const [NEWLINE, BRACKET, BRACE] = Buffer.from('\n[{');

/**
 * DuckDB turns a JSON value into text by recursion, and a deep enough one overflows its stack and
 * kills the process. Only a long line with many brackets can be that deep, so this looks for
 * one, at a tenth of the cost of a scan.
 */
export async function mayBeTooDeep(path: string): Promise<boolean> {
  const file = await accessing('read', path, () => open(path));
  const buffer = Buffer.allocUnsafe(4 * CHUNK_BYTES);
  let brackets = 0;
  try {
    for (
      let { bytesRead } = await file.read(buffer);
      bytesRead > 0;
      { bytesRead } = await file.read(buffer)
    ) {
      for (let start = 0; start < bytesRead; start += WINDOW_BYTES) {
        const end = Math.min(bytesRead, start + WINDOW_BYTES);
        if (buffer.subarray(start, end).includes(NEWLINE)) brackets = 0;
        else
          for (let at = start; at < end; at++)
            brackets += Number(buffer[at] === BRACKET || buffer[at] === BRACE);
        if (brackets > MOST_BRACKETS) return true;
      }
    }
    return false;
  } finally {
    await file.close();
  }
}
