import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cp, mkdtemp, readFile, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { apiClient } from '../../api/client.js';
import { eventsOf } from '../../api/http/event-stream.js';
import { API_ROOT, type Registry } from '../../api/http/operation.js';
import { registry } from '../../api/registry.js';
import { PACKAGE_ROOT } from '../../runtime/package-paths.js';
import { startBenchInstance } from '../support/bench-instance.js';
import { waysOut } from './isolation.js';
import { makeRealObjects } from './real-objects.js';
import { summarise } from './summary.js';

export interface FuzzOptions {
  seed: number;
  examples: number;
  only: string;
  boundaries: boolean;
  program: string;
}

const leaks = waysOut();
if (leaks.length > 0) {
  console.error(`Refusing to run, since generated addresses could get out through ${leaks.join(' and ')}.`);
  process.exit(1);
}

const { seed, examples, only, boundaries, program } = JSON.parse(process.argv[2] ?? '') as FuzzOptions;
const operations = Object.values(registry as Registry)
  .flatMap((group) => Object.entries(group))
  .map(([id, operation]) => ({ id, label: `${operation.method} ${operation.path}`, ...operation }))
  .filter(({ label }) => new RegExp(only).test(label));
const labelsOf = (some: typeof operations) => some.map(({ label }) => label);
if (operations.length === 0) throw new Error(`No operation matches ${only}.`);

const folder = await mkdtemp(join(tmpdir(), 'callboard-fuzz-'));
for (const file of ['hooks.py', 'schemathesis.toml'])
  await cp(join(PACKAGE_ROOT, 'bench/api-fuzz', file), join(folder, file));
console.log(`Seed ${seed}, ${operations.length} operations, ${examples} examples each, in ${folder}`);

const stopping = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stopping.abort());

/** Reads, changes, the deletion of parts, and then that of wholes, so that each still finds its object. */
function stageOf({ method, path }: { method: string; path: string }): number {
  if (method !== 'DELETE') return method === 'GET' ? 0 : 1;
  return /\}\/|\/sessions/.test(path) ? 2 : 3;
}

async function passes(url: string, chosen: typeof operations): Promise<boolean> {
  if (stopping.signal.aborted) return false;
  if (chosen.length === 0) return true;
  const args = [
    ['run', `${url}${API_ROOT}/openapi.json`],
    ['--seed', String(seed)],
    ['--max-examples', String(examples)],
    ['--phases', boundaries ? 'examples,coverage,fuzzing' : 'examples,fuzzing'],
    ['--include-operation-id-regex', `^(${chosen.map(({ id }) => id).join('|')})$`],
  ];
  const child = spawn(program, args.flat(), { cwd: folder, stdio: 'inherit' });
  stopping.signal.addEventListener('abort', () => child.kill('SIGINT'));
  const [code] = (await once(child, 'exit')) as [number | null];
  return code === 0;
}

const CLOSED_PORT = 'http://127.0.0.1:9';
const instance = await startBenchInstance({
  SENDGRID_API_URL: CLOSED_PORT,
  SENDGRID_EU_API_URL: CLOSED_PORT,
  DNS_SERVERS: '127.0.0.1',
  GITHUB_CLIENT_ID: 'fuzz',
  GITHUB_CLIENT_SECRET: 'fuzz',
  GITHUB_TOKEN_URL: CLOSED_PORT,
});
try {
  const { url, apiKey } = instance.dev;
  // The worker then stops, so that nothing acts on what is generated.
  const objects = await instance.withWorker(() => makeRealObjects(instance.dev));
  const personal = labelsOf(operations.filter(({ permission }) => permission === 'self'));
  const streams = labelsOf(operations.filter(({ output }) => eventsOf(output)));
  await writeFile(join(folder, 'plan.json'), JSON.stringify({ ...objects, url, apiKey, seed, personal, streams }));

  const results = [];
  for (const stage of [0, 1, 2, 3])
    results.push(
      await passes(
        url,
        operations.filter((it) => stageOf(it) === stage),
      ),
    );
  console.log(summarise(await readFile(join(folder, 'answers.jsonl'), 'utf8'), labelsOf(operations)));

  // A run that had locked itself out would pass on nothing but refusals.
  await instance.api('GET /users', {});
  await apiClient({ url })('POST /auth/login', { body: objects.person });
  process.exitCode = results.every(Boolean) ? 0 : 1;
} finally {
  await writeFile(join(folder, 'callboard.log'), instance.log());
  await instance.stop();
}
console.log(`${process.exitCode ? 'Failed' : 'Passed'}. The answers and the server's log are in ${folder}`);
