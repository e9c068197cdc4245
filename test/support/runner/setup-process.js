// Runs once in each process, which then takes one test file after another.
import { AsyncLocalStorage } from 'node:async_hooks';
import { register } from 'node:module';
import { addEventHandler } from 'jest-circus';

const TIME_LIMIT_MS = 120_000;

process.setSourceMapsEnabled(true);
register('./module-hooks.js', import.meta.url);

// The runner has no time limits, so a test that hangs would hold the run for ever.
addEventHandler((event, { currentDescribeBlock: { children, hooks } }) => {
  const added = { add_test: children, add_hook: hooks }[event.name]?.at(-1);
  if (added?.fn) added.fn = withTimeLimit(added.fn, event.timeout ?? TIME_LIMIT_MS);
});

// Node 20 visits each storage that was ever used for every promise, and Temporal's connections leave theirs behind.
const usedStorages = new Set();
AsyncLocalStorage.prototype.run = new Proxy(Reflect.get(AsyncLocalStorage.prototype, 'run'), {
  apply(run, storage, args) {
    usedStorages.add(storage);
    return Reflect.apply(run, storage, args);
  },
});
let currentFile;
addEventHandler((_event, { rootDescribeBlock }) => {
  if (currentFile === rootDescribeBlock) return;
  currentFile = rootDescribeBlock;
  for (const storage of usedStorages) storage.disable();
  usedStorages.clear();
});

function withTimeLimit(work, limitMs) {
  return () => {
    let timer;
    const limit = new Promise((_, reject) => {
      timer = setTimeout(() => reject(new Error(`It did not end within ${limitMs / 1000} s.`)), limitMs);
    });
    return Promise.race([Promise.resolve().then(work), limit]).finally(() => clearTimeout(timer));
  };
}
