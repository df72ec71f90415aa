import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { ZlibOptions } from 'node:zlib';
import { CHUNK_BYTES, damagedArchive } from '../stream.js';
import type { Bytes } from '../stream.js';

const CHUNKS_AHEAD = 4;

/** DuckDB can read gzip itself, but takes a file that was cut off for a shorter one. */
export async function* gunzip(bytes: Bytes, name: string): Bytes {
  const inflater = createGunzip({
    chunkSize: CHUNK_BYTES,
    highWaterMark: CHUNKS_AHEAD * CHUNK_BYTES,
  } as ZlibOptions);
  // Errors reach the loop below, through the inflater.
  pipeline(Readable.from(bytes, { objectMode: false }), inflater, () => undefined);
  try {
    yield* inflater as Bytes;
  } catch (error) {
    throw damagedArchive(name, 'gzip', error);
  }
}
