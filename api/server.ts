import { once } from 'node:events';
import { createServer } from 'node:http';
import { codeOf, Problem } from '../domain/engine/problem.js';
import { createApp } from './http/app.js';
import type { ApiDependencies } from './http/dependencies.js';
import { signInPages } from './identity/pages/index.js';
import { registry } from './registry.js';

const DRAIN_MS = 5_000;

/** Serves the API. The function that it returns lets the requests in progress finish, and stops. */
export async function serveApi(
  dependencies: ApiDependencies,
  host: string,
  port: number,
): Promise<() => Promise<void>> {
  // Operations keep their own deadline, which a large upload may extend.
  const server = createServer(
    { requestTimeout: 0, headersTimeout: 30_000, keepAliveTimeout: 65_000 },
    createApp(registry, signInPages, dependencies),
  );
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new Problem(
      'conflict',
      'portInUse',
      `Port ${port} on ${host} cannot be used (${codeOf(error)}). Free it, or set another PORT.`,
    );
  }
  return async () => {
    setTimeout(() => server.closeAllConnections(), DRAIN_MS).unref();
    await once(server.close(), 'close');
  };
}
