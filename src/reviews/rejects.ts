import { HelpfulError } from '../errors.js';
import { MALFORMED } from './records.js';

export const BAD_VALUE = {
  starsText: 'stars are not a number',
  starsRange: 'stars are outside 1 to 5',
  votes: 'votes are not a count',
  moreHelpful: 'more helpful than total votes',
  date: 'the date is not a date',
  vine: 'vine is not yes or no',
  verified: 'verified is not yes or no',
} as const;

/** Every reason to reject a row. SQL refers to them by position. */
export const REASONS = [...Object.values(MALFORMED), ...Object.values(BAD_VALUE)];
export type Reason = (typeof REASONS)[number];

export interface RejectedRow {
  file: string;
  /** The row number, in Parquet. */
  line: number;
  reason: string;
  /** The row as the file has it. */
  record: string;
}

export interface RejectSummary {
  reason: string;
  rows: number;
  /** Where the first few are. */
  first: { file: string; line: number }[];
}

/** `read` is always `accepted` + `rejected`. */
export interface ReadCounts {
  read: number;
  accepted: number;
  rejected: number;
  rejects: RejectSummary[];
}

export const LINES_SHOWN = 5;

export class Tally {
  private read = 0;
  private readonly byReason = new Map<string, RejectSummary>();

  addRead(rows: number): void {
    this.read += rows;
  }

  addRejected(reason: string, rows: number): void {
    this.summaryOf(reason).rows += rows;
  }

  wantsLines(reason: string): boolean {
    return this.summaryOf(reason).first.length < LINES_SHOWN;
  }

  addLine({ file, line, reason }: RejectedRow): void {
    if (this.wantsLines(reason)) this.summaryOf(reason).first.push({ file, line });
  }

  counts(): ReadCounts {
    const rejects = [...this.byReason.values()].sort(
      (a, b) => b.rows - a.rows || (a.reason < b.reason ? -1 : 1),
    );
    const rejected = rejects.reduce((sum, { rows }) => sum + rows, 0);
    return { read: this.read, accepted: this.read - rejected, rejected, rejects };
  }

  private summaryOf(reason: string): RejectSummary {
    const summary = this.byReason.get(reason) ?? { reason, rows: 0, first: [] };
    this.byReason.set(reason, summary);
    return summary;
  }
}

export function strictFailure({ file, line, reason, record }: RejectedRow): HelpfulError {
  const excerpt = record.length > 200 ? `${record.slice(0, 200)}…` : record;
  return new HelpfulError(
    `${file}, line ${line}: ${reason}.\n  ${excerpt.replaceAll('\n', ' ')}`,
    'Mend that row, or leave out --strict to count such rows and go on.',
  );
}
