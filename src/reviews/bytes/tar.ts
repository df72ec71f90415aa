import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { extract } from 'tar-stream';
import type { Header } from 'tar-stream';
import { HelpfulError } from '../../common/errors.js';
import { isObject } from '../../common/objects.js';
import { memberName } from './archive.js';
import type { Archive } from './archive.js';
import { CUT_OFF } from './byte-reader.js';
import { CHUNK_BYTES, damagedArchive, readBytes } from './stream.js';
import type { Bytes } from './stream.js';

const BLOCK_BYTES = 512;
const END_MARK_BYTES = 2 * BLOCK_BYTES;

interface Span {
  start: number;
  size: number;
}

export async function openTar(path: string, name: string): Promise<Archive> {
  const files = await listFiles(path, name).catch((error: unknown) => {
    throw damagedArchive(name, 'tar', error);
  });
  return {
    name,
    names: [...files.keys()].sort(),
    read: (entry) => readSpan(path, files.get(entry) ?? { start: 0, size: 0 }),
    close: () => undefined,
  };
}

/** Links are left out. Of two files with one name the later counts, as when tar unpacks them. */
async function listFiles(path: string, name: string): Promise<Map<string, Span>> {
  const files = new Map<string, Span>();
  const entries = extract();
  let end = 0;
  entries.on('entry', (header, content, next) => {
    const span = { start: content.offset + BLOCK_BYTES, size: header.size };
    end = span.start + span.size;
    if (isSparse(header)) {
      next(new HelpfulError(`${name} holds a sparse file.`, 'Unpack it first: tar -xf FILE'));
      return;
    }
    if (header.type.endsWith('file')) files.set(memberName(header.name), span);
    content.on('end', () => next()).resume();
  });
  await new Promise<void>((resolve, reject) => {
    const source = Readable.from(readBytes(path, name), { objectMode: false });
    const target = entries as unknown as NodeJS.WritableStream;
    pipeline(source, target, (error) => (error ? reject(error) : resolve()));
  });
  await checkEndMark(path, end);
  return files;
}

/** The library gives GNU's own sparse files no type. */
function isSparse({ type, pax }: Partial<Header>): boolean {
  return !type || (isObject(pax) && Object.keys(pax).some((key) => key.startsWith('GNU.sparse')));
}

/** Without it, an archive that was cut between two files would pass for a smaller one. */
async function checkEndMark(path: string, lastFileEnd: number): Promise<void> {
  const start = (await stat(path)).size - END_MARK_BYTES;
  if (start < lastFileEnd) throw new Error(CUT_OFF);
  const mark = await buffer(readSpan(path, { start, size: END_MARK_BYTES }));
  if (mark.some((byte) => byte !== 0)) throw new Error(CUT_OFF);
}

async function* readSpan(path: string, { start, size }: Span): Bytes {
  if (size === 0) return;
  const end = start + size - 1;
  yield* createReadStream(path, { start, end, highWaterMark: CHUNK_BYTES }) as Bytes;
}
