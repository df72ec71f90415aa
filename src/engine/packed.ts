import type { EngineOptions, ScanRequest } from './engine.js';
import { openDuckDb } from './open.js';
import type { Tally } from '../reviews/rejects.js';
import type { Review } from '../reviews/review.js';

/** A review in a packed chunk. `row` is its number in the input. */
export interface PackedReview extends Review {
  row: number;
}

/** The reviews of these files in order, as chunks of JSON Lines that pass cheaply between threads. */
export async function* packedReviews(
  files: readonly string[],
  request: ScanRequest,
  options: EngineOptions,
  tally: Tally,
): AsyncGenerator<Uint8Array> {
  const engine = await openDuckDb(options);
  try {
    yield* engine.stream(files, request, tally);
  } finally {
    engine.close();
  }
}
