import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from '@jest/globals';
import { SAMPLE, workspace } from '../support/files.js';

const { write, path } = workspace();
// Not compressed, so that the output is the first large file to be written.
const reviews = write(gunzipSync(readFileSync(SAMPLE)), 'reviews.jsonl');
const QUICK = ['--recipe', 'baseline', '--trainer', 'bayes'];

describe.each([
  ['m.model', ['train', ...QUICK, '--out', 'm.model']],
  ['train.parquet', ['train', ...QUICK, '--save-sample', '.']],
  ['tuned.yaml', ['tune', ...QUICK, '--trials', '1', '--out', 'tuned.yaml']],
  ['scores.csv', ['score', '--out', 'scores.csv']],
  ['scores.parquet', ['score', '--out', 'scores.parquet']],
  ['profile.html', ['profile', '--html', 'profile.html']],
  ['vine_table.parquet', ['load', '--to', '.']],
])('an earlier %s', (name, args) => {
  function overwrite(prefix: string, nodeFlags: string[] = []) {
    const cwd = path();
    mkdirSync(cwd);
    writeFileSync(join(cwd, name), 'earlier');
    const command = [process.execPath, ...nodeFlags, resolve('dist/cli/main.js'), ...args, reviews];
    const result = spawnSync('sh', ['-c', `${prefix} exec "$@"`, 'sh', ...command], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, SPARK_REMOTE: '', TMPDIR: cwd, HELPFUL_RUNS: path() },
    });
    return { ...result, left: readdirSync(cwd), content: readFileSync(join(cwd, name), 'utf8') };
  }

  it('outlives a write that runs out of room', () => {
    expect(overwrite('ulimit -f 1;')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: .*(size limit|disk is full)/m),
      content: 'earlier',
      left: [name],
    });
  });

  it('outlives a kill at the end of the write', () => {
    expect(
      overwrite('', ['--import', resolve('test/support/kill-before-rename.js')]),
    ).toMatchObject({
      signal: 'SIGKILL',
      content: 'earlier',
    });
  });
});
