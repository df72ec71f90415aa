import { gzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { zipSync } from 'fflate';
import { jsonLines, workspace } from '../../support/files.js';
import { read } from '../../support/reviews.js';

const { write } = workspace();
const zip = (files: Record<string, string | Uint8Array>) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]),
    ),
    { level: 0 },
  );

describe('a damaged archive is an error, not a shorter data set', () => {
  const text = jsonLines(
    Array.from({ length: 40_000 }, (_, at) => ({
      text: `Review number ${at * 7919} of many, many more`,
    })),
  );
  const flipped = (bytes: Uint8Array, at: number) =>
    Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

  it.each([
    ['gzip', () => gzipSync(text).subarray(0, -4)],
    ['gzip', () => flipped(gzipSync(text, { level: 0 }), 1_500_030)],
    ['zip', () => zip({ a: text }).subarray(0, -30)],
    ['zip', () => flipped(zip({ a: text }), 1_500_030)],
    ['Parquet', () => Buffer.from(`PAR1${text}`)],
  ])('%s', async (kind, bytes) => {
    await expect(read(write(bytes()))).rejects.toThrow(`damaged ${kind} file`);
  });
});
