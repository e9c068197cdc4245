export default {
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  transform: { '^.+\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  extensionsToTreatAsEsm: ['.ts'],
  moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' },
  globalSetup: './test/support/global-setup.js',
  globalTeardown: './test/support/global-teardown.js',
  reporters: ['default', './test/support/tally-reporter.js'],
  testTimeout: 120_000,
  // Most of the time goes to waiting for other processes, so two files at once pay even on two cores.
  maxWorkers: 2,
  // Node never frees the ES modules of a test file, so a worker is replaced before it runs out of heap.
  workerIdleMemoryLimit: '1GB',
};
