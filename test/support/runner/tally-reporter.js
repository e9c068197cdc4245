/** Ends the output with one plain line. A file that could not run at all counts as a failure, and in CI so does a skip. */
export default class TallyReporter {
  #skipped = [];

  constructor({ testNamePattern }) {
    this.isFiltered = Boolean(testNamePattern);
  }

  onTestFileResult(_test, { testResults }) {
    const skipped = this.isFiltered ? [] : testResults.filter(({ status }) => status === 'pending');
    this.#skipped.push(...skipped.map(({ ancestorTitles, title }) => [...ancestorTitles, title].join(' ')));
  }

  onRunComplete(_contexts, { numPassedTests, numFailedTests, numRuntimeErrorTestSuites, numPendingTests }) {
    const skipped = numPendingTests > 0 ? `, ${numPendingTests} skipped` : '';
    const line = `${numPassedTests} passed, ${numFailedTests + numRuntimeErrorTestSuites} failed${skipped}`;
    for (const name of this.#skipped) console.log(`Skipped: ${name}`);
    process.once('exit', () => console.log(line));
  }

  getLastError() {
    return process.env.CI && this.#skipped.length > 0 ? new Error('In CI, no test may be skipped.') : undefined;
  }
}
