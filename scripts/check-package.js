// Installs the package as a user would, from `npm pack` and from a git URL, and uses it on the
// oldest and the newest supported Node. The git install takes the last commit.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';

const NODES = [20, 24];
const UNWANTED = [
  '@tensorflow',
  'typescript',
  'jest',
  'eslint',
  'esbuild',
  'assemblyscript',
  'playwright-core',
  'review-helpfulness/test',
  'review-helpfulness/bench',
];
const STRICT = ['--strict', '--module', 'nodenext', '--target', 'es2023'];

const root = mkdtempSync(join(tmpdir(), 'package-'));
const run = (cwd, program, args, env = process.env) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function installed(name, specifier) {
  const folder = join(root, name);
  mkdirSync(folder);
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ private: true, type: 'module', allowScripts: { node: true } }),
  );
  run(folder, 'npm', ['install', '--no-audit', '--no-fund', '--engine-strict', specifier]);
  return folder;
}

function use(folder, node) {
  const env = { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH };
  const bin = join(folder, 'node_modules/.bin/helpful');
  const helpful = (...args) =>
    JSON.parse(run(folder, bin, [...args, '--json'], env).split(/\n(?=\{)/)[0]);
  const sample = 'node_modules/review-helpfulness/data/sample.jsonl.gz';
  assert.equal(helpful('train', '--recipe', 'baseline', '--threads', '2').models.length, 3);
  assert.ok(helpful('train', sample, '--out', 'best.model').models[0].test.accuracy > 0.4);
  assert.ok(helpful('evaluate', sample, '--model', 'best.model').rows > 1000);
  assert.equal(helpful('score', sample).probabilities.length, 3);
  assert.equal(helpful('score', '--text', 'The hinge cracked.').probabilities.length, 3);
  assert.equal(helpful('profile', sample, '--html', 'profile.html').rows, 3000);
  assert.match(
    spawnSync(bin, ['train', '--trainer', 'neural'], { cwd: folder, env, encoding: 'utf8' }).stderr,
    /npm install @tensorflow/,
  );
  assert.match(run(folder, node, ['consumer.js', sample], env), /^3000 scores/);
}

try {
  const nodes = NODES.map((version) =>
    join(installed(`node${version}`, `node@${version}`), 'node_modules/node/bin/node'),
  );
  run('.', 'npm', ['pack', '--pack-destination', root]);
  const sources = {
    pack: join(
      root,
      readdirSync(root).find((name) => name.endsWith('.tgz')),
    ),
    git: `git+file://${resolve('.')}`,
  };
  for (const [name, specifier] of Object.entries(sources)) {
    const folder = installed(name, specifier);
    assert.deepEqual(
      UNWANTED.filter((path) => existsSync(join(folder, 'node_modules', path))),
      [],
    );
    copyFileSync('test/support/consumer.ts', join(folder, 'consumer.ts'));
    run(folder, resolve('node_modules/.bin/tsc'), [
      ...STRICT,
      '--types',
      'node',
      '--typeRoots',
      resolve('node_modules/@types'),
      'consumer.ts',
    ]);
    for (const node of nodes) {
      use(folder, node);
      console.log(
        `Installed from ${name}, it works on Node ${run(folder, node, ['--version']).trim()}.`,
      );
    }
  }
} catch (error) {
  console.error(error.message, error.stdout ?? '');
  process.exitCode = 1;
} finally {
  rmSync(root, { recursive: true, force: true });
}
