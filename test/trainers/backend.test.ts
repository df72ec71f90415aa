import { spawnSync } from 'node:child_process';
import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { buildSync } from 'esbuild';
import { workspace } from '../support/files.js';

const { path } = workspace();

/** Runs beside a stand-in for the native package, which registers a back end as that one does. */
function backendWith(addKernel: string) {
  const folder = path();
  const scope = join(folder, 'node_modules/@tensorflow');
  mkdirSync(join(scope, 'tfjs-node'), { recursive: true });
  for (const name of ['tfjs', 'tfjs-backend-wasm']) {
    symlinkSync(realpathSync(`node_modules/@tensorflow/${name}`), join(scope, name), 'junction');
  }
  writeFileSync(
    join(scope, 'tfjs-node/index.js'),
    `const tf = (module.exports = require('@tensorflow/tfjs'));
    tf.registerBackend('tensorflow', tf.findBackendFactory('cpu'), 3);
    for (const kernel of tf.getKernelsForBackend('cpu')) {
      const kernelFunc = kernel.kernelName === 'Add' ? ${addKernel} : kernel.kernelFunc;
      tf.registerKernel({ ...kernel, backendName: 'tensorflow', kernelFunc });
    }
    tf.setBackend('tensorflow');`,
  );
  const contents = `import { loadTensorFlow } from './src/trainers/neural/backend.ts';
    const tf = await loadTensorFlow();
    process.stdout.write(tf.getBackend() + ' ' + tf.add(1, 2).arraySync());`;
  const outfile = join(folder, 'main.mjs');
  buildSync({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    format: 'esm',
    packages: 'external',
    outfile,
  });
  return spawnSync(process.execPath, [outfile], { encoding: 'utf8' }).stdout;
}

it('uses the native back end where it works', () => {
  expect(backendWith('kernel.kernelFunc')).toBe('tensorflow 3');
});

it('falls back to WebAssembly when the native back end loads but cannot compute', () => {
  expect(backendWith('() => { throw new TypeError("not a function"); }')).toBe('wasm 3');
});
