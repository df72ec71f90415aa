import { createReadStream } from 'node:fs';
import { HelpfulError, messageOf } from '../../common/errors.js';
import { explainFileError } from '../../system/file-error.js';

export type Bytes = AsyncIterable<Buffer>;

export const CHUNK_BYTES = 1024 * 1024;
/** A file's format and fields are found in this much of it. */
export const HEAD_BYTES = 1024 * 1024;

export async function* readBytes(path: string, name = path): Bytes {
  try {
    yield* createReadStream(path, { highWaterMark: CHUNK_BYTES }) as Bytes;
  } catch (error) {
    throw explainFileError(error, 'read', name);
  }
}

export interface Peeked {
  head: Buffer;
  /** Whether the head is all there is. */
  isWhole: boolean;
  /** The whole stream, head included. */
  bytes: Bytes;
  /** Releases the stream, if `bytes` is not going to be read to its end. */
  close: () => Promise<void>;
}

/** Looks at the first `size` bytes of a stream without using them up. */
export async function peek(source: Bytes, size: number): Promise<Peeked> {
  const iterator = source[Symbol.asyncIterator]();
  const chunks: Buffer[] = [];
  let length = 0;
  while (length <= size) {
    const next = await iterator.next();
    if (next.done) break;
    chunks.push(next.value);
    length += next.value.length;
  }
  const close = async (): Promise<void> => {
    await iterator.return?.();
  };
  async function* replay(): Bytes {
    try {
      yield* chunks.splice(0);
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await close();
    }
  }
  const head = Buffer.concat(chunks, Math.min(size, length));
  return { head, isWhole: length <= size, bytes: replay(), close };
}

export function startsWith(bytes: Buffer, ...signature: number[]): boolean {
  return signature.every((byte, index) => bytes[index] === byte);
}

export function damagedArchive(name: string, kind: string, cause: unknown): HelpfulError {
  if (cause instanceof HelpfulError) return cause;
  return new HelpfulError(
    `${name} is a damaged ${kind} file (${messageOf(cause)}).`,
    'It was cut off or altered on its way here. Download or copy it again.',
    { cause },
  );
}
