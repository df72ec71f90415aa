import { parseLines } from '../json-lines.js';
import { textOnLine } from './line-text.js';
import type { TextFile } from './line-text.js';
import type { Review } from './review.js';

/** A run of reviews in a form that passes cheaply between threads. */
export interface PackedChunk {
  /** JSON Lines. */
  rows: Uint8Array;
  /** Where the rows have no text: the file's own lines, from which it is cut without a copy. */
  texts?: {
    lines: Uint8Array;
    /** The start and the end of each record, from the one numbered `firstRow`. */
    bounds: Uint32Array;
    firstRow: number;
    field: TextFile['field'];
  };
}

/** `row` is its number in the input. */
export interface PackedReview extends Review {
  row: number;
}

export type ReviewBytes = Omit<PackedReview, 'text'> & { text: string | Uint8Array };

/** Texts that were left on their lines come as UTF-8. The lines are used up. */
export function unpackReviews({ rows, texts }: PackedChunk): ReviewBytes[] {
  const reviews = parseLines<ReviewBytes>(rows);
  if (!texts) return reviews;
  const { bounds, firstRow, field } = texts;
  const lines = Buffer.from(texts.lines.buffer, texts.lines.byteOffset, texts.lines.length);
  for (const review of reviews) {
    const at = 2 * (review.row - firstRow);
    review.text = textOnLine(lines.subarray(bounds[at], bounds[at + 1]), field);
  }
  return reviews;
}
