import type { EngineOptions, ScanRequest } from './engine.js';
import { openDuckDb } from './open.js';
import type { Tally } from '../reviews/rejects.js';
import type { PackedChunk } from '../reviews/packed-chunk.js';

/** The reviews of these files in order, a chunk at a time. */
export async function* packedReviews(
  files: readonly string[],
  request: ScanRequest,
  options: EngineOptions,
  tally: Tally,
): AsyncGenerator<PackedChunk> {
  const engine = await openDuckDb(options);
  try {
    yield* engine.stream(files, request, tally);
  } finally {
    engine.close();
  }
}
