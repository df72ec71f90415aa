import { createHash } from 'node:crypto';
import type { Stats } from 'node:fs';
import { open, readFile, rename, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { writeAtomically } from '../../../system/atomic.js';

const SIGNING_PARAMETER = /^(x-amz-.*|x-goog-.*|awsaccesskeyid|signature|expires)$/i;

export function cacheFolder({ HELPFUL_CACHE, XDG_CACHE_HOME } = process.env): string {
  return HELPFUL_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'helpful');
}

export function cachePath(name: string, url: URL): string {
  // A presigned URL is signed anew each time, but names the same object.
  const query = [...url.searchParams].filter(([key]) => !SIGNING_PARAMETER.test(key));
  const key = createHash('sha256').update(JSON.stringify([name, query]));
  return join(cacheFolder(), key.digest('hex').slice(0, 32));
}

/** Moves a whole file into the cache, with the ETag or date that the server gave for it. */
export async function store(file: string, path: string, version: string): Promise<void> {
  const handle = await open(file, 'r+');
  await handle.sync().finally(() => handle.close());
  const stamp = stampOf(await stat(file));
  await rename(file, path);
  await writeAtomically(`${path}.version`, `${stamp}\n${version}`);
}

/** The version of the cached copy, or "" if there is no copy or nothing vouches for it. */
export async function cachedVersion(path: string): Promise<string> {
  try {
    const [stamp, version = ''] = (await readFile(`${path}.version`, 'utf8')).split('\n');
    return stamp === stampOf(await stat(path)) ? version : '';
  } catch {
    return '';
  }
}

/** Ties a version to one file, since a kill or another command can come between the two writes. */
function stampOf({ size, mtimeMs }: Stats): string {
  return `${size} ${Math.floor(mtimeMs)}`;
}

export async function sizeOf(path: string): Promise<number> {
  return (await stat(path).catch(() => undefined))?.size ?? 0;
}
