import { once, setMaxListeners } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { Wakeups } from '../db/engine/wakeups.js';
import { codeOf, Problem } from '../domain/engine/problem.js';
import { createApp } from './http/app.js';
import type { ApiDependencies } from './http/dependencies.js';
import { drainable } from './http/draining.js';
import { refuseUnreadableRequests } from './http/unreadable-requests.js';
import { ksAuthenticator } from './kaltura/protocol/authentication.js';
import { kaltura } from './kaltura/routes.js';
import { pages } from './pages.js';
import { registry } from './registry.js';

/** Serves the API. The function that it returns ends event streams, lets other requests finish, and stops. */
export async function serveApi(
  services: Omit<ApiDependencies, 'wakeups' | 'stopping'>,
  { host, port, wrap }: { host: string; port: number; wrap: (app: RequestListener) => RequestListener },
): Promise<(patienceMs: number) => Promise<void>> {
  const stop = new AbortController();
  // Each open event stream listens to it.
  setMaxListeners(0, stop.signal);
  const dependencies = { ...services, wakeups: new Wakeups(services.db), stopping: stop.signal };
  // Operations keep their own deadline, which a large upload may extend.
  const server = createServer(
    { requestTimeout: 0, headersTimeout: 30_000, keepAliveTimeout: 65_000 },
    wrap(createApp(registry, [pages, kaltura], dependencies, ksAuthenticator(dependencies))),
  );
  refuseUnreadableRequests(server);
  const drain = drainable(server);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new Problem(
      'conflict',
      'portInUse',
      `Port ${port} on ${host} cannot be used (${codeOf(error)}). Free it, or set another PORT.`,
    );
  }
  return (patienceMs) => {
    stop.abort();
    return drain(patienceMs);
  };
}
