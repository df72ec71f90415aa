import type { PackedChunk, PackedRows } from '../reviews/packed-chunk.js';
import type { PlainField } from '../reviews/plain/plain-reader.js';
import type { Tally } from '../reviews/rejects.js';
import { ReviewStream } from './duckdb/stream.js';
import type { EngineOptions, ScanRequest } from './engine.js';
import { openDuckDb } from './open.js';

async function* streamed<T>(
  request: ScanRequest,
  options: EngineOptions,
  tally: Tally,
  read: (stream: ReviewStream) => AsyncIterable<T>,
): AsyncGenerator<T> {
  const engine = await openDuckDb(options);
  try {
    yield* read(new ReviewStream(engine, request, tally));
  } finally {
    await engine.close();
  }
}

/** The reviews of these files in order, a chunk at a time. */
export function packedRows(
  files: readonly string[],
  request: ScanRequest,
  options: EngineOptions,
  tally: Tally,
): AsyncGenerator<PackedRows> {
  return streamed(request, options, tally, (stream) => stream.rows(files));
}

/** The same but faster, for a request whose columns are these `fields` as they are. */
export function packedFields(
  files: readonly string[],
  { fields, ...request }: ScanRequest & { fields: readonly PlainField[] },
  options: EngineOptions,
  tally: Tally,
): AsyncGenerator<PackedChunk> {
  return streamed(request, options, tally, (stream) => stream.chunks(files, fields));
}
