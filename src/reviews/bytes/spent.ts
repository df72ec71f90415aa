// An inflater fills a fresh buffer with each piece. Left to the garbage collector, those of a large
// file set off a hundred full collections, which take half as long as the inflating.
import { MessageChannel } from 'node:worker_threads';
import type { Bytes } from './stream.js';

const unshared = new WeakSet<ArrayBufferLike>();

/** Says that the piece's buffer holds nothing but pieces of its stream, one after another. */
export function markUnshared(piece: Buffer): Buffer {
  unshared.add(piece.buffer);
  return piece;
}

/** For a reader that keeps nothing of a piece once it has asked for the next. */
export async function* freeingSpent(bytes: Bytes): Bytes {
  // What is transferred to a closed port is freed at once. Node 20 has no ArrayBuffer#transfer.
  const { port1: nowhere } = new MessageChannel();
  nowhere.close();
  let last: ArrayBuffer | undefined;
  for await (const piece of bytes) {
    if (piece.buffer !== last && unshared.has(piece.buffer)) {
      if (last) nowhere.postMessage(null, [last]);
      last = piece.buffer as ArrayBuffer;
    }
    yield piece;
  }
}
