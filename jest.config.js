export default {
  roots: ['test'],
  // Jest would leave a core idle, which on two cores means one file at a time.
  maxWorkers: '100%',
  testTimeout: 120_000,
  globalTeardown: './test/support/announce.js',
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
};
