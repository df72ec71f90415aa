import { sum } from '../../sum.js';
import { countLines, readAhead } from '../bytes/line-chunks.js';
import type { Bytes } from '../bytes/stream.js';
import type { PlainLines, PlainReader } from './plain-reader.js';

/** Lines that an engine must read. */
export interface DoubtfulLines {
  lines: Buffer;
  firstLine: number;
}

/**
 * Sorts chunks of lines into runs that are plain and runs that may not be. A query costs much the
 * same at any size, so a doubtful run goes on for `doubtfulBytes`.
 */
export async function* plainRuns(
  chunks: Bytes,
  reader: PlainReader,
  doubtfulBytes: number,
): AsyncGenerator<PlainLines | DoubtfulLines> {
  const doubtful: Buffer[] = [];
  let line = 1;
  const takeDoubtful = (): DoubtfulLines => {
    const run = { lines: Buffer.concat(doubtful.splice(0)), firstLine: line };
    line += countLines(run.lines);
    return run;
  };
  for await (const chunk of readAhead(chunks)) {
    const plain = doubtful.length === 0 ? reader.read(chunk, line) : undefined;
    if (plain) {
      line += plain.reviews + reader.headerLines(line);
      yield plain;
    } else {
      doubtful.push(chunk);
      if (sum(doubtful.map(({ length }) => length)) >= doubtfulBytes) yield takeDoubtful();
    }
  }
  if (doubtful.length > 0) yield takeDoubtful();
}
