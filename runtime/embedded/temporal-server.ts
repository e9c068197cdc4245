import { join } from 'node:path';
import { isListening, LOOPBACK } from './ports.js';
import type { Supervisor } from './supervisor.js';

export interface TemporalServerOptions {
  program: string;
  dataDir: string;
  port: number;
  uiPort: number;
}

/** Starts Temporal's dev server with its web UI, on loopback. */
export async function startTemporalServer(
  supervisor: Supervisor,
  { program, dataDir, port, uiPort }: TemporalServerOptions,
) {
  await supervisor.start({
    name: 'temporal',
    command: program,
    args: [
      ...['server', 'start-dev', '--ip', LOOPBACK, '--port', String(port), '--ui-port', String(uiPort)],
      ...['--ui-disable-news-fetch', '--log-level', 'error'],
      ...['--dynamic-config-value', 'system.namespaceCacheRefreshInterval="500ms"'],
      // Relative, since the name goes into a URL unescaped. The journal doubles the rate and is as durable.
      ...['--db-filename', 'temporal.db', '--sqlite-pragma', 'journal_mode=WAL', '--sqlite-pragma', 'synchronous=FULL'],
    ],
    // None of our TEMPORAL_* variables, which the program would take for its own.
    options: { cwd: dataDir, env: { HOME: join(dataDir, 'logs'), PATH: process.env.PATH } },
    stopSignal: 'SIGINT',
    isReady: async () => (await isListening(port)) && isListening(uiPort),
  });
  return { address: `${LOOPBACK}:${port}`, uiUrl: `http://${LOOPBACK}:${uiPort}` };
}
