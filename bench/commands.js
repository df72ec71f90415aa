// The commands to time. The Python peers are installed on first use.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import stopword from 'stopword';
import { cached, madeOnce } from './files.js';
import { AGAINST } from './options.js';

const [VENV, REQUIREMENTS] = ['.cache/bench/venv', 'bench/requirements.txt'];

export const helpful = (...args) => [process.execPath, 'dist/cli/main.js', ...args];

export const training = (file, ...flags) =>
  helpful('train', file, '--out', cached('trained.model'), ...flags);

/** The same command of the version that --against names, if it does. */
export const otherVersion = ([node, main, ...args]) =>
  AGAINST ? { [`helpful in ${AGAINST}`]: [node, `${AGAINST}/${main}`, ...args] } : {};

export function peer(script, ...args) {
  const installed = `${VENV}/requirements.txt`;
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(REQUIREMENTS))) {
    if (!existsSync(VENV)) execFileSync('python3', ['-m', 'venv', VENV], { stdio: 'inherit' });
    execFileSync(`${VENV}/bin/python`, ['-m', 'pip', 'install', '--quiet', '-r', REQUIREMENTS], {
      stdio: 'inherit',
    });
    copyFileSync(REQUIREMENTS, installed);
  }
  return [`${VENV}/bin/python`, `bench/peers/${script}`, ...args];
}

export function stopWords() {
  return madeOnce('stop-words.json', (path) => writeFileSync(path, JSON.stringify(stopword.eng)));
}
