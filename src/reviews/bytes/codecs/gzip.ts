import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { ZlibOptions } from 'node:zlib';
import { markUnshared } from '../spent.js';
import { CHUNK_BYTES, damagedArchive } from '../stream.js';
import type { Bytes } from '../stream.js';

/** The inflater waits for the main thread after each piece, so they are large. */
const PIECE_BYTES = 4 * CHUNK_BYTES;
const PIECES_AHEAD = 3;

/** DuckDB can read gzip itself, but takes a file that was cut off for a shorter one. */
export async function* gunzip(bytes: Bytes, name: string): Bytes {
  const inflater = createGunzip({
    chunkSize: PIECE_BYTES,
    // Otherwise the pieces that are waiting are copied into one.
    readableObjectMode: true,
    readableHighWaterMark: PIECES_AHEAD,
    writableHighWaterMark: PIECES_AHEAD * CHUNK_BYTES,
  } as ZlibOptions);
  // Errors reach the loop below, through the inflater.
  pipeline(Readable.from(bytes, { objectMode: false }), inflater, () => undefined);
  try {
    for await (const piece of inflater as Bytes) yield markUnshared(piece);
  } catch (error) {
    throw damagedArchive(name, 'gzip', error);
  }
}
