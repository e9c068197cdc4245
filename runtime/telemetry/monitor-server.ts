import { once } from 'node:events';
import { createServer } from 'node:http';
import { codeOf, Problem } from '../../domain/engine/problem.js';
import type { Config } from '../config.js';
import type { Services } from '../services.js';
import { MONITOR_PORTS, type Role } from './telemetry.js';

/** Serves `/metrics` and `/health` on a port of their own, if one is set. Returns the function that stops it. */
export async function serveMonitor(
  config: Config,
  role: Role,
  { db, log, telemetry: { metrics } }: Services,
  findFault?: () => Promise<string | undefined>,
): Promise<() => void> {
  if (!metrics) return () => {};

  const answer = async (path = ''): Promise<[status: number, text: string]> => {
    if (path === '/metrics') return [200, await metrics.render(db)];
    if (path !== '/health') return [404, 'There are /metrics and /health.\n'];
    const fault = await findFault?.();
    return fault ? [503, `${fault}\n`] : [200, 'ok\n'];
  };
  const server = createServer((request, response) => {
    response.setHeader('Content-Type', 'text/plain; version=0.0.4; charset=utf-8');
    answer(request.url?.split('?')[0]).then(
      ([status, text]) => response.writeHead(status).end(text),
      (err: unknown) => {
        log.error({ err }, 'The monitor cannot answer');
        response.writeHead(500).end();
      },
    );
  });

  const setting = MONITOR_PORTS[role];
  await once(server.listen(config[setting], config.MONITOR_HOST), 'listening').catch((error: unknown) => {
    const message = `Port ${config[setting]} on ${config.MONITOR_HOST} cannot be used (${codeOf(error)}). Free it, or set another ${setting}.`;
    throw new Problem('conflict', 'portInUse', message);
  });
  return () => server.close().closeAllConnections();
}
