import type { IncomingMessage, RequestListener } from 'node:http';
import { currentTrace } from '../../db/engine/trace-context.js';
import type { Telemetry } from './telemetry.js';

/** Express knows a route's pattern only from where its router is mounted. */
const MOUNTS = /^\/(api\/v1|kaltura\/api_v3|kaltura\/api\/v1\/auth-manager|docs|analytics)(?=[/?]|$)/i;

/** The pattern, such as `/api/v1/users/:id`. The path itself may hold an address or a ticket. */
function routeOf(url: string, { route }: IncomingMessage & { route?: { path: unknown } }): string {
  const mount = MOUNTS.exec(url)?.[0].toLowerCase() ?? '';
  return mount + (typeof route?.path === 'string' ? route.path : '/*');
}

export function observeRequests({ metrics, tracing }: Telemetry, serve: RequestListener): RequestListener {
  if (!metrics && !tracing) return serve;
  return (request, response) => {
    const { method = '', url = '', headers } = request;
    const stopTimer = metrics?.requests.startTimer();
    const span = tracing?.start(method, { kind: 'server', parent: headers.traceparent?.toString() });
    response.once('close', () => {
      const route = routeOf(url, request);
      // As in nginx, for a client that left before its answer.
      const status = response.headersSent ? response.statusCode : 499;
      stopTimer?.({ method, route, status });
      span?.end({
        name: `${method} ${route}`,
        attributes: { 'http.request.method': method, 'http.route': route, 'http.response.status_code': status },
        failure: status >= 500 ? String(status) : undefined,
      });
    });
    if (span) currentTrace.run(span.traceparent, serve, request, response);
    else serve(request, response);
  };
}
