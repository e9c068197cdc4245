import { addEventHandler, getState } from 'jest-circus';

/** For support modules, which are loaded once for many files: an `afterAll` there would serve only the first. */
export function afterEachFile(cleanUp) {
  const served = new WeakSet();
  function serveCurrentFile() {
    const { rootDescribeBlock: parent } = getState();
    if (!served.has(parent)) parent.hooks.unshift({ type: 'afterAll', fn: cleanUp, parent } as any);
    served.add(parent);
  }
  serveCurrentFile();
  addEventHandler(serveCurrentFile);
}
