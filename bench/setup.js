// The benchmark's files and its Python peers, made once under .cache/bench.
import { execFileSync } from 'node:child_process';
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import stopword from 'stopword';

export const SHARED = process.env.HELPFUL_SHARED ?? '../shared';
export const FULL_SIZE = 1_689_188;

export function cached(name) {
  mkdirSync('.cache/bench', { recursive: true });
  return `.cache/bench/${name}`;
}

export const helpful = (...args) => [process.execPath, 'dist/cli/main.js', ...args];

export function peer(script, ...args) {
  const venv = cached('venv');
  if (!existsSync(`${venv}/ready`)) {
    if (!existsSync(venv)) execFileSync('python3', ['-m', 'venv', venv], { stdio: 'inherit' });
    execFileSync(
      `${venv}/bin/python`,
      ['-m', 'pip', 'install', '--quiet', '-r', 'bench/requirements.txt'],
      { stdio: 'inherit' },
    );
    writeFileSync(`${venv}/ready`, '');
  }
  return [`${venv}/bin/python`, `bench/peers/${script}`, ...args];
}

/** Lets `write` fill a file, unless it is there from an earlier run. */
export function madeOnce(name, write) {
  const path = cached(name);
  if (existsSync(path)) return path;
  console.error(`Making ${path}`);
  write(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

/** A file in the 2014 format with real lengths and vocabulary, good only for timing. */
export function reviews(rows) {
  const script = `${SHARED}/tools/scale.py`;
  return madeOnce(`reviews-${rows}.json`, (path) => {
    if (!existsSync(script))
      throw new Error(
        `${script} is missing. Set HELPFUL_SHARED to the folder with data/ and tools/.`,
      );
    const file = openSync(path, 'w');
    execFileSync('python3', [script, String(rows)], { stdio: ['ignore', file, 'inherit'] });
    closeSync(file);
  });
}

export function stopWords() {
  return madeOnce('stop-words.json', (path) => writeFileSync(path, JSON.stringify(stopword.eng)));
}

export const training = (rows, ...flags) =>
  helpful('train', reviews(rows), '--out', cached('trained.model'), ...flags);
