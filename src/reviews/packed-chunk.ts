import { DAY_MS } from '../days.js';
import { parseLines } from '../json-lines.js';
import { unescaped } from './plain/json-members.js';
import type { PlainLines } from './plain/plain-reader.js';
import type { Review } from './review.js';
import { UNKNOWN_REVIEWER } from './spellings.js';

/** Reviews as JSON Lines, a form that passes cheaply between threads. */
export interface PackedRows {
  rows: Uint8Array;
}

/** Cheaper still: the file's own lines. `firstRow` is the number of the first review. */
export interface PackedLines extends PlainLines {
  firstRow: number;
}

export type PackedChunk = PackedRows | PackedLines;

/** `row` is its number in the input. */
export interface PackedReview extends Review {
  row: number;
}

export type ReviewBytes = Omit<PackedReview, 'text'> & { text: string | Uint8Array };

export function bytesIn(chunk: PackedChunk): Uint8Array {
  return 'rows' in chunk ? chunk.rows : chunk.lines;
}

/** Texts that were left on their lines come as UTF-8. The lines are used up. */
export function unpackReviews(chunk: PackedChunk): ReviewBytes[] {
  if ('rows' in chunk) return parseLines<ReviewBytes>(chunk.rows);
  const { fields, cells, isJson, firstRow, category } = chunk;
  const lines = Buffer.from(chunk.lines.buffer, chunk.lines.byteOffset, chunk.lines.length);
  const reviews: ReviewBytes[] = [];
  for (let at = 0; at < cells.length;) {
    const review: ReviewBytes = {
      row: firstRow + reviews.length,
      id: null,
      productId: null,
      reviewerId: null,
      category,
      title: null,
      text: '',
      stars: null,
      date: null,
    };
    for (const field of fields) {
      const start = cells[at++];
      const end = cells[at++];
      if (end === 0) continue;
      if (field === 'text' || field === 'title') {
        const bytes = isJson ? unescaped(lines.subarray(start, end)) : lines.subarray(start, end);
        if (field === 'text') review.text = bytes;
        else review.title = bytes.toString();
      } else if (field === 'stars') review.stars = end / 10;
      else if (field === 'date') review.date = new Date(end * DAY_MS).toISOString().slice(0, 10);
      else review[field] = lines.toString('utf8', start, end);
    }
    if (review.reviewerId === UNKNOWN_REVIEWER) review.reviewerId = null;
    reviews.push(review);
  }
  return reviews;
}
