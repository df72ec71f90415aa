import { HelpfulError } from '../common/errors.js';
import { MALFORMED } from './records.js';
import { FIELDS } from '../common/review.js';
import type { Field } from '../common/review.js';

export const BAD_VALUE = {
  starsText: 'stars are not a number',
  starsRange: 'stars are outside 1 to 5',
  votes: 'votes are not a count',
  moreHelpful: 'more helpful than total votes',
  date: 'the date is not a date',
  vine: 'vine is not yes or no',
  verified: 'verified is not yes or no',
} as const;

/** The field that each bad value is in. */
export const FIELD_OF_REASON: Partial<Record<string, Field>> = {
  [BAD_VALUE.starsText]: 'stars',
  [BAD_VALUE.starsRange]: 'stars',
  [BAD_VALUE.votes]: 'helpfulVotes',
  [BAD_VALUE.moreHelpful]: 'helpfulVotes',
  [BAD_VALUE.date]: 'date',
  [BAD_VALUE.vine]: 'vine',
  [BAD_VALUE.verified]: 'verified',
};

/** For a row that the user asked to drop. */
export const lacking = (field: Field): `it has no ${Field}` => `it has no ${field}`;

/** Every reason to reject a row. SQL refers to them by position. */
export const REASONS = [
  ...Object.values(MALFORMED),
  ...Object.values(BAD_VALUE),
  ...FIELDS.map(lacking),
];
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

  /** Returns how many there are now. */
  addRejected(reason: string, rows: number): number {
    return (this.summaryOf(reason).rows += rows);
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

/** So many bad values in one field are our misreading, and not the file's dirt. */
export function isLargeShare(bad: number, rows: number): boolean {
  return bad >= 5 && bad > rows / 5;
}

/** For bad values that only set in after a file's first rows. What is left would be a biased part. */
export function misreadingIn({ read, rejects }: ReadCounts): HelpfulError | undefined {
  for (const { reason, rows, first } of rejects) {
    const field = FIELD_OF_REASON[reason];
    if (!field || !isLargeShare(rows, read)) continue;
    const place = first.at(0);
    return new HelpfulError(
      `In ${rows} of ${read} rows ${reason}${place ? `, first at line ${place.line} of ${place.file}` : ''}. The others would be a biased part.`,
      `Mend them, or leave the field unread with --map ${field}=${field === 'stars' ? ', or give the scale with --stars-out-of' : ''}`,
    );
  }
  return undefined;
}

export function refuseIfMisread(counts: ReadCounts): void {
  const misreading = misreadingIn(counts);
  if (misreading) throw misreading;
}

export function strictFailure({ file, line, reason, record }: RejectedRow): HelpfulError {
  const excerpt = record.length > 200 ? `${record.slice(0, 200)}…` : record;
  return new HelpfulError(
    `${file}, line ${line}: ${reason}.\n  ${excerpt.replaceAll('\n', ' ')}`,
    'Mend that row, or leave out --strict to count such rows and go on.',
  );
}
