import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const CORE = ['text', 'features', 'trainers', 'model', 'evaluation'];
const JOBS = ['experiment', 'scoring', 'statistics', 'warehouse'];
const FRONTS = ['cli', 'server', 'library'];

/** Forbids the given folders of src/ to import from the others. */
function layer(folders, forbidden, patterns = []) {
  const upward = {
    regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
    message: 'Imports point one way: see docs/architecture.md.',
  };
  return {
    files: folders.map((folder) => `src/${folder}/**/*.ts`),
    rules: { 'no-restricted-imports': ['error', { patterns: [upward, ...patterns] }] },
  };
}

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
  layer(
    CORE,
    [...FRONTS, ...JOBS, 'report', 'engine', 'reviews', 'files'],
    [{ regex: '^node:', message: 'The core also runs in a browser.' }],
  ),
  layer(['files'], [...FRONTS, ...JOBS, ...CORE, 'report', 'engine', 'reviews']),
  layer(['reviews'], [...FRONTS, ...JOBS, 'report', 'engine']),
  layer(['engine'], [...FRONTS, ...JOBS, 'report']),
  layer(JOBS, [...FRONTS, 'report']),
  layer(['report'], FRONTS),
  layer(['server'], ['cli', 'library']),
  layer(['library'], ['cli', 'server', 'report']),
);
