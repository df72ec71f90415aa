import { appendFile, writeFile } from 'node:fs/promises';
import { writeAtomically } from '../../system/atomic.js';
import { accessing } from '../../system/file-error.js';
import { readBytes } from '../../reviews/bytes/stream.js';
import { LINES_SHOWN, REASONS, strictFailure } from '../../reviews/rejects.js';
import type { Tally } from '../../reviews/rejects.js';
import type { ReadOptions } from '../../reviews/source.js';
import { BLANK_ROW } from '../review-sql.js';
import type { Part } from './parts.js';

const FLUSH_CHARS = 1 << 20;

/** A row of a part that was not accepted, and the code for why. */
export interface Refused {
  row: number;
  reject: number;
}

/** Counts rejected rows, finds their lines, and keeps them for --rejects. */
export class RejectLog {
  constructor(
    private readonly draft: string,
    private readonly options: ReadOptions,
  ) {}

  /** `refused` are in order. */
  async account(
    part: Part,
    rows: number,
    refused: Refused[],
    file: string,
    tally: Tally,
  ): Promise<void> {
    const faults = refused.filter(({ reject }) => reject !== BLANK_ROW);
    tally.addRead(rows - refused.length + faults.length);
    const keepsAll = this.options.rejects !== undefined;
    const wanted = faults.filter(
      ({ reject }) => tally.addRejected(REASONS[reject], 1) <= LINES_SHOWN || keepsAll,
    );
    let index = 0;
    let unwritten = '';
    for await (const { line, record } of part.locate(wanted.map(({ row }) => row))) {
      const row = { file, line, reason: REASONS[wanted[index++].reject], record };
      if (this.options.strict) throw strictFailure(row);
      tally.addLine(row);
      if (keepsAll) unwritten += `${JSON.stringify(row)}\n`;
      if (unwritten.length > FLUSH_CHARS || (keepsAll && index === wanted.length)) {
        await accessing('write', this.draft, () => appendFile(this.draft, unwritten));
        unwritten = '';
      }
    }
  }

  /** Puts the --rejects file in place, with all that has been rejected so far. */
  async publish(): Promise<void> {
    if (this.options.rejects === undefined) return;
    await writeFile(this.draft, '', { flag: 'a' });
    await writeAtomically(this.options.rejects, readBytes(this.draft));
  }
}
