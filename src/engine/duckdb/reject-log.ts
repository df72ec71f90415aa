import { appendFile, writeFile } from 'node:fs/promises';
import { writeAtomically } from '../../files/atomic.js';
import { accessing } from '../../files/file-error.js';
import { readBytes } from '../../reviews/bytes/stream.js';
import { LINES_SHOWN, REASONS, strictFailure } from '../../reviews/rejects.js';
import type { Tally } from '../../reviews/rejects.js';
import type { ReadOptions } from '../../reviews/source.js';
import { rowsOf } from '../engine.js';
import { BLANK_ROW } from '../review-sql.js';
import type { Database } from './database.js';
import type { Part } from './parts.js';

const FLUSH_CHARS = 1 << 20;

/** The rows that one part added to a table: `count` of them, from the row id `first`. */
export interface AddedRows {
  table: string;
  first: number;
  count: number;
}

/** Counts rejected rows, finds their lines, and keeps them for --rejects. */
export class RejectLog {
  constructor(
    private readonly database: Database,
    private readonly draft: string,
    private readonly options: ReadOptions,
  ) {}

  /** Returns how many of the rows were accepted. */
  async account(added: AddedRows, part: Part, file: string, tally: Tally): Promise<number> {
    const rejected = `${added.table} WHERE rowid >= ${added.first} AND reject IS NOT NULL`;
    const groups = await rowsOf<{ reject: number; rows: number }>(
      this.database,
      `SELECT reject, count(*) AS rows FROM ${rejected} GROUP BY reject`,
    );
    const faults = groups.filter(({ reject }) => reject !== BLANK_ROW);
    const accepted = groups.reduce((left, { rows }) => left - rows, added.count);
    tally.addRead(faults.reduce((sum, { rows }) => sum + rows, accepted));
    for (const { reject, rows } of faults) tally.addRejected(REASONS[reject], rows);

    const keepsAll = this.options.rejects !== undefined;
    if (!faults.some(({ reject }) => keepsAll || tally.wantsLines(REASONS[reject])))
      return accepted;
    const firstFew = `QUALIFY row_number() OVER (PARTITION BY reject ORDER BY rowid) <= ${LINES_SHOWN}`;
    const wanted = await rowsOf<{ row: number; reject: number }>(
      this.database,
      `SELECT rowid - ${added.first} AS row, reject FROM ${rejected} AND reject <> ${BLANK_ROW}
      ${keepsAll ? '' : firstFew} ORDER BY 1`,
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
    return accepted;
  }

  /** Puts the --rejects file in place, with all that has been rejected so far. */
  async publish(): Promise<void> {
    if (this.options.rejects === undefined) return;
    await writeFile(this.draft, '', { flag: 'a' });
    await writeAtomically(this.options.rejects, readBytes(this.draft));
  }
}
