// Bundles src/ into dist/. Node takes about a millisecond to load each module file, so the small
// libraries that every command needs (those in devDependencies) are bundled in with our code.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { compileKernels } from './kernels.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const common = {
  bundle: true,
  format: 'esm',
  target: 'es2024',
  metafile: true,
  outbase: 'src',
  outdir: 'dist',
  logLevel: 'warning',
};
const forNode = {
  platform: 'node',
  mainFields: ['module', 'main'],
  // Bundled CommonJS needs `require` for Node's own modules.
  banner: {
    js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
  },
};
const external = [...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })];

await compileKernels();
rmSync('dist', { recursive: true, force: true });
const results = await Promise.all([
  build({
    ...common,
    entryPoints: ['src/index.ts', 'src/cli/main.ts', 'src/experiment/worker.ts'],
    ...forNode,
    splitting: true,
    // Two levels below the package's root, as packagePath expects.
    chunkNames: 'chunks/[name]-[hash]',
    external,
  }),
  build({
    ...common,
    entryPoints: [
      'src/browser.ts',
      'src/ml.ts',
      'src/server/page/page.ts',
      'src/server/page/page.css',
      'src/server/page/index.html',
    ],
    platform: 'browser',
    loader: { '.html': 'copy' },
  }),
  // Every thread loads this before it can start, which is quickest from one small file.
  build({
    ...common,
    ...forNode,
    entryPoints: ['src/scoring/worker.ts', 'src/statistics/worker.ts'],
    external,
    minifyWhitespace: true,
  }),
  // One file with nothing outside it, to ship to Spark's executors.
  build({ ...common, ...forNode, entryPoints: ['src/scoring/executor.ts'] }),
]);
chmodSync('dist/cli/main.js', 0o755);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(results));

function licencesOf(builds) {
  const inputs = builds.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  return [...folders]
    .sort()
    .map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      return `${folder.replace(/.*node_modules\//, '')}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`;
    })
    .join(`\n${'-'.repeat(80)}\n`);
}
