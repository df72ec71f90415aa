import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Each folder of src/ may import only from the rows below its own. See docs/architecture.md. */
const LAYERS = [
  ['cli'],
  ['server', 'library'],
  ['report'],
  ['experiment', 'scoring', 'statistics', 'warehouse'],
  ['sampling'],
  ['recipes'],
  ['engine'],
  ['reviews'],
  ['system'],
  ['trainers', 'evaluation'],
  ['model'],
  ['features'],
  ['text'],
  ['kernels'],
  ['math', 'common'],
];
const FIRST_PORTABLE_LAYER = LAYERS.findIndex((layer) => layer.includes('trainers'));

const layerRules = LAYERS.flatMap((layer, at) =>
  layer.map((folder) => {
    const forbidden = LAYERS.slice(0, at + 1)
      .flat()
      .filter((other) => other !== folder);
    const patterns = [
      {
        regex: `^(\\.\\./)+(${[...forbidden, 'index', 'browser', 'ml'].join('|')})[/.]`,
        message: 'Imports point down: see docs/architecture.md.',
      },
      ...(at >= FIRST_PORTABLE_LAYER
        ? [{ regex: '^node:', message: 'This also runs in a browser.' }]
        : []),
    ];
    return {
      files: [`src/${folder}/**/*.ts`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

export default defineConfig(
  { ignores: ['dist', '.cache*', '.helpful', 'src/kernels/binaries.js'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts', '**/*.as.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.ts'],
    // AssemblyScript has types of its own, which its compiler checks.
    ignores: ['**/*.as.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
    },
  },
  layerRules,
);
