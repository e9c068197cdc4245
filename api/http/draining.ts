import { once } from 'node:events';
import type { Server, ServerResponse } from 'node:http';

/** Returns a function that takes no new connection, lets the requests at hand finish for so long, and then closes. */
export function drainable(server: Server): (patienceMs: number) => Promise<void> {
  const unanswered = new Set<ServerResponse>();
  // Node would wait for each kept-alive connection to time out.
  function closeOnceQuiet() {
    if (!server.listening && unanswered.size === 0) server.closeAllConnections();
  }
  server.prependListener('request', (_request, response) => {
    unanswered.add(response);
    if (!server.listening) response.shouldKeepAlive = false;
    response.once('close', () => {
      unanswered.delete(response);
      closeOnceQuiet();
    });
  });

  return async (patienceMs) => {
    const closed = once(server.close(), 'close');
    for (const response of unanswered) response.shouldKeepAlive = false;
    closeOnceQuiet();
    const timer = setTimeout(() => server.closeAllConnections(), patienceMs);
    await closed.finally(() => clearTimeout(timer));
  };
}
