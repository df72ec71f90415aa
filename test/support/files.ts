import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, describe } from '@jest/globals';

export const SAMPLE = resolve('data/sample.jsonl.gz');

/** A folder that is removed after the test file. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), 'test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let count = 0;
  const path = (name = `file${count++}`) => join(folder, name);
  const write = (content: string | Uint8Array, name?: string) => {
    const file = path(name);
    writeFileSync(file, content);
    return file;
  };
  return { folder, path, write };
}

export const jsonLines = (rows: unknown[]) =>
  rows.map((row) => `${JSON.stringify(row)}\n`).join('');

export const parseLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

const REAL_DATA = resolve(process.env.HELPFUL_SHARED ?? '../shared', 'data');
export const real = (name: string) => join(REAL_DATA, name);
/** Skipped where the research data is absent. test/support/announce.js says so. */
export const describeWithRealData = existsSync(REAL_DATA) ? describe : describe.skip;
