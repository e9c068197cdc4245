import cors, { type CorsOptions } from 'cors';
import type { Request, RequestHandler } from 'express';
import { isOriginOfClient } from '../../db/sso/oauth-clients.js';
import type { ApiDependencies } from './dependencies.js';
import { API_ROOT, type Operation, type Probe } from './operation.js';
import { RATE_LIMIT_HEADERS } from './rate-limits.js';
import { CORRELATION_HEADER } from './request-log.js';

const EXPOSED_HEADERS = [
  CORRELATION_HEADER,
  ...RATE_LIMIT_HEADERS,
  'Retry-After',
  'Location',
  'ETag',
  'Idempotency-Replayed',
  'WWW-Authenticate',
];

const allowing = (options: CorsOptions) => cors({ exposedHeaders: EXPOSED_HEADERS, maxAge: 600, ...options });

const bringsToken = (request: Request) =>
  request.get('Authorization') !== undefined ||
  /\bauthorization\b/i.test(request.get('Access-Control-Request-Headers') ?? '');

/** Only CORS_ORIGINS may send cookies. A registered browser app may send a token, and anyone may speak OAuth or Kaltura's protocol, or embed a widget. */
export function crossOrigin({ db, settings }: ApiDependencies, operations: (Operation | Probe)[]): RequestHandler {
  const { corsOrigins, publicUrl } = settings;
  const allowAny = allowing({ origin: '*' });
  const allowListed = allowing({ origin: corsOrigins, credentials: true });
  const allowApp = allowing({ origin: true });
  const oauthPaths = operations.filter((it) => 'speaksOAuth' in it).map(({ path }) => API_ROOT + path);
  const embeddable = operations
    .filter((it) => 'embeddable' in it)
    .map(({ method, path }) => new RegExp(`^${method} ${API_ROOT}${path.replace(/\{\w+\}/g, '[^/]+')}$`));
  const knownOrigins = [...corsOrigins, new URL(publicUrl).origin];

  async function policyFor(request: Request) {
    const origin = request.get('Origin');
    if (corsOrigins.includes('*')) return allowAny;
    if (origin && knownOrigins.includes(origin)) return allowListed;
    if (/^\/(\.well-known|kaltura)\//.test(request.path) || oauthPaths.includes(request.path)) return allowAny;
    const route = `${request.get('Access-Control-Request-Method') ?? request.method} ${request.path}`;
    if (origin && embeddable.some((it) => it.test(route))) return allowAny;
    return origin && bringsToken(request) && (await isOriginOfClient(db, origin)) ? allowApp : allowListed;
  }

  return async (request, response, next) => {
    const isPlainOptions = request.method === 'OPTIONS' && !request.get('Access-Control-Request-Method');
    if (isPlainOptions) next();
    else (await policyFor(request))(request, response, next);
  };
}
