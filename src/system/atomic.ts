import { randomBytes } from 'node:crypto';
import { constants, createReadStream, createWriteStream } from 'node:fs';
import { access, chmod, mkdir, open, realpath, rename, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { HelpfulError } from '../common/errors.js';
import { accessing } from './file-error.js';
import { refuseIfInput } from './input-guard.js';
import { markTemporary, removeTemporary, WorkingFolder } from './temporary.js';

type Content = string | Uint8Array | Iterable<string> | AsyncIterable<string | Uint8Array>;

/**
 * Lets `write` fill a draft, and puts that in the place of `path` only when it is whole, so a
 * failure or a kill leaves the earlier file as it was.
 */
export async function replaceFile<T>(
  path: string,
  write: (draft: string) => Promise<T>,
): Promise<T> {
  await checkWritable(path);
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile()) return writeToDevice(path, write);
  const target = existing ? await realpath(path) : path;
  const draft = join(dirname(target), `.${basename(target)}.${randomBytes(4).toString('hex')}.tmp`);
  markTemporary(draft);
  try {
    return await accessing('write', path, async () => {
      const result = await write(draft);
      // A streamed input is known only by now.
      refuseIfInput(path);
      await flush(draft);
      if (existing) await chmod(draft, existing.mode);
      await rename(draft, target);
      return result;
    });
  } finally {
    removeTemporary(draft);
  }
}

export function writeAtomically(path: string, content: Content): Promise<void> {
  return replaceFile(path, (draft) => writeFile(draft, content));
}

export async function makeFolder(path: string): Promise<void> {
  await accessing('write', path, () => mkdir(path, { recursive: true }));
}

/** Fails now, rather than after a long job, if `path` can't be written or is one of the inputs. */
export async function checkWritable(path: string, inputs: readonly string[] = []): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) {
    throw new HelpfulError(`Cannot write ${path}: it is a folder.`, 'Give the path of a file.');
  }
  if (existing && !existing.isFile()) return;
  await accessing('write', path, () => access(dirname(resolve(path)), constants.W_OK));
  refuseIfInput(path, inputs);
}

async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    await file.sync();
  } finally {
    await file.close();
  }
}

/** A pipe or /dev/null must be written to, never replaced. */
async function writeToDevice<T>(path: string, write: (draft: string) => Promise<T>): Promise<T> {
  const workingFolder = new WorkingFolder();
  try {
    const draft = workingFolder.newPath();
    const result = await write(draft);
    await accessing('write', path, () =>
      pipeline(createReadStream(draft), createWriteStream(path)),
    );
    return result;
  } finally {
    workingFolder.remove();
  }
}
