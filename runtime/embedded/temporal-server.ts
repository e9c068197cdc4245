import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { isListening, LOOPBACK } from './ports.js';
import type { Supervisor } from './supervisor.js';

export interface TemporalServerOptions {
  program: string;
  dataDir: string;
  port: number;
  uiPort: number;
  /** Keeps nothing when it stops. */
  inMemory?: boolean;
}

const DYNAMIC_CONFIG = [
  'system.namespaceCacheRefreshInterval="500ms"',
  // Partitions spread a queue over machines. On one, they only add hops.
  'matching.numTaskqueueReadPartitions=1',
  'matching.numTaskqueueWritePartitions=1',
];

const ON_DISK = [
  // Relative, since the name goes into a URL unescaped.
  ...['--db-filename', 'temporal.db'],
  // The journal doubles the rate and is as durable.
  ...['--sqlite-pragma', 'journal_mode=WAL', '--sqlite-pragma', 'synchronous=FULL'],
];

/** Starts Temporal's dev server with its web UI, on loopback. */
export async function startTemporalServer(
  supervisor: Supervisor,
  { program, dataDir, port, uiPort, inMemory }: TemporalServerOptions,
) {
  await supervisor.start({
    name: 'temporal',
    command: program,
    args: [
      ...['server', 'start-dev', '--ip', LOOPBACK, '--port', String(port), '--ui-port', String(uiPort)],
      ...['--log-level', 'error', ...(await ifKnownTo(program, '--ui-disable-news-fetch'))],
      ...DYNAMIC_CONFIG.flatMap((value) => ['--dynamic-config-value', value]),
      ...(inMemory ? [] : ON_DISK),
    ],
    // None of our TEMPORAL_* variables, which the program would take for its own.
    options: { cwd: dataDir, env: { HOME: join(dataDir, 'logs'), PATH: process.env.PATH } },
    stopSignal: 'SIGINT',
    isReady: async () => (await isListening(port)) && isListening(uiPort),
  });
  return { address: `${LOOPBACK}:${port}`, uiUrl: `http://${LOOPBACK}:${uiPort}` };
}

/** The program may be the user's own, and an older one stops at a flag that it does not know. */
async function ifKnownTo(program: string, flag: string): Promise<string[]> {
  const help = await promisify(execFile)(program, ['server', 'start-dev', '--help']).catch(() => undefined);
  return help?.stdout.includes(flag) ? [flag] : [];
}
