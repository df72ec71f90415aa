import { createHash } from 'node:crypto';
import { open, stat } from 'node:fs/promises';
import { readBytes } from '../../reviews/bytes/stream.js';
import { isSyntheticSample } from '../options.js';
import type { Run } from '../train.js';

export interface FileHash {
  file: string;
  bytes: number | null;
  /** `sha256:` of the file, or for a large one `sampled-sha256:` of 64 blocks; null for a pipe. */
  hash: string | null;
}

const HASHED_WHOLE_BYTES = 256 * 1024 * 1024;

const SAMPLED = { blocks: 64, bytes: 256 * 1024 };

export const sha256 = (bytes: Uint8Array | string): string =>
  createHash('sha256').update(bytes).digest('hex');

export async function hashInputs({ inputs }: Run): Promise<FileHash[]> {
  const hashes: FileHash[] = [];
  for (const { name, path } of inputs) {
    const file = path !== undefined && isSyntheticSample(path) ? 'the generated sample' : name;
    const size = path === undefined ? undefined : (await stat(path).catch(() => undefined))?.size;
    hashes.push(
      path === undefined || size === undefined
        ? { file, bytes: null, hash: null }
        : { file, bytes: size, hash: await hashFile(path, size) },
    );
  }
  return hashes;
}

/** Hashing all of a large file would take as long as training on it. */
async function hashFile(path: string, size: number): Promise<string> {
  const hash = createHash('sha256');
  if (size <= HASHED_WHOLE_BYTES) {
    for await (const chunk of readBytes(path)) hash.update(chunk);
    return `sha256:${hash.digest('hex')}`;
  }
  const file = await open(path);
  const block = Buffer.alloc(SAMPLED.bytes);
  try {
    for (let index = 0; index < SAMPLED.blocks; index++) {
      await file.read(
        block,
        0,
        block.length,
        Math.floor((index * (size - block.length)) / (SAMPLED.blocks - 1)),
      );
      hash.update(block);
    }
  } finally {
    await file.close();
  }
  return `sampled-sha256:${hash.digest('hex')}`;
}
