// Writes one declaration file for each public entry point. Leaving out what those don't reach
// keeps the types of bundled libraries, which users never install, out of their builds.
import { isAbsolute } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const bundle = await rollup({
  input: { index: 'src/index.ts', browser: 'src/browser.ts', ml: 'src/ml.ts' },
  plugins: [dts({ compilerOptions: { stripInternal: true } })],
  external: (name) => !name.startsWith('.') && !isAbsolute(name) && !name.startsWith('src/'),
  treeshake: { moduleSideEffects: false },
});
await bundle.write({ dir: 'dist', chunkFileNames: 'chunks/types.d.ts' });
