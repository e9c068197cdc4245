import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { CallboardProcess } from '../../bench/support/callboard-process.js';
import { choosePort } from '../../runtime/embedded/ports.js';
import { afterEachFile } from './after-each-file.js';
import { httpClient } from './http-client.js';
import { scratchFolder } from './shared-services.js';

const started: CallboardProcess[] = [];

/** Runs `callboard`, and stops it after the file's tests if it is still running. */
export function launch(args, options) {
  const launched = new CallboardProcess(args, options);
  started.push(launched);
  return launched;
}

afterEachFile(() => Promise.all(started.splice(0).map((launched) => launched.stop())));

export async function runToEnd(args, options) {
  const launched = launch(args, options);
  const code = await launched.exited;
  return { code, stdout: launched.stdout, stderr: launched.stderr };
}

/** `callboard dev` as `npm start` runs it, in a folder with a space in its name. */
export async function startDev({ cwd = scratchFolder('my project '), env = {}, args = [], command }: any = {}) {
  const settings = { PORT: String(await choosePort()), RATE_LIMITS: 'off', ...env };
  const process = await launch(['dev', ...args], { cwd, env: settings, command }).untilItPrints('Callboard is running');
  const read = (name) => JSON.parse(readFileSync(resolve(cwd, env.DATA_DIR ?? '.callboard', name), 'utf8'));
  const dev = read('dev.json');
  return {
    ...dev,
    cwd,
    env: settings,
    process,
    api: httpClient(dev.url, dev.apiKey),
    children: () => read('processes.json'),
  };
}
