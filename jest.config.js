export default {
  roots: ['<rootDir>/test'],
  testMatch: ['**/*.test.ts'],
  // These install from a registry. `npm run test:installs` runs them.
  testPathIgnorePatterns: ['<rootDir>/test/installs/'],
  // Jest's own runner loads all of Callboard anew for each file, which takes longer than most files' tests.
  runner: 'jest-light-runner/child-process',
  setupFilesAfterEnv: ['./test/support/runner/setup-process.js'],
  globalSetup: './test/support/runner/global-setup.js',
  globalTeardown: './test/support/runner/global-teardown.js',
  reporters: ['default', './test/support/runner/tally-reporter.js'],
  transform: {},
  // Much of a test's time goes to waiting for other processes, so more files than cores pay.
  maxWorkers: 3,
};
