import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler, Request } from 'express';
import type { Logger } from 'pino';
import { z } from 'zod';
import { isDeadlock, isStatementTimeout, isUnreachable } from '../../db/database.js';
import { Problem, wireCode, type ProblemKind } from '../../domain/engine/problem.js';
import { asOAuthError } from '../../domain/sso/oauth-protocol.js';
import { isInOAuthDialect } from './oauth-dialect.js';
import { correlationIdOf } from './request-log.js';

export const PROBLEM_TYPE = 'application/problem+json';

export const STATUS_OF: Record<ProblemKind, number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  notFound: 404,
  methodNotAllowed: 405,
  conflict: 409,
  gone: 410,
  tooLarge: 413,
  unsupportedMediaType: 415,
  rangeNotSatisfiable: 416,
  unprocessable: 422,
  locked: 423,
  rateLimited: 429,
  internal: 500,
  unavailable: 503,
};

export const problemBody = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    code: z.string().describe('Stable. Branch on this, and not on the words.'),
    detail: z.string().describe('What is wrong, and what to do about it.'),
    instance: z.string(),
    correlationId: z.string().describe('Also in the server log.'),
    errors: z.array(z.object({ field: z.string(), rule: z.string(), message: z.string() })).optional(),
    allowed: z.array(z.string()).readonly().optional().describe('The methods or commands that would be accepted.'),
    lockUntil: z.iso.datetime().optional(),
    remainingAttempts: z.int().optional(),
    requiredScopes: z.array(z.string()).readonly().optional().describe('An app needs one. If empty, none would do.'),
    grantedScopes: z.array(z.string()).readonly().optional(),
  })
  .meta({ id: 'Problem', description: 'RFC 9457 problem details.' });

export type ProblemBody = z.output<typeof problemBody>;

export function timedOut(): Problem {
  const message = 'The request took too long and changed nothing. Try again, or ask for less at once.';
  return new Problem('unavailable', 'requestTimeout', message, { retryAfterSeconds: 1 });
}

/** What the caller may be told of any error. The cause of an unexpected one is for the log alone. */
export function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof URIError)
    return new Problem('invalid', 'malformedPath', 'The path is not valid percent-encoding.');
  if (isStatementTimeout(error)) return timedOut();
  if (isDeadlock(error)) {
    const message = 'The request collided with another, and changed nothing. Try again.';
    return new Problem('unavailable', 'collision', message, { retryAfterSeconds: 1, cause: error });
  }
  if (isUnreachable(error)) {
    const message = 'The database cannot be reached. Try again shortly, with the same Idempotency-Key.';
    return new Problem('unavailable', 'databaseUnavailable', message, { retryAfterSeconds: 2, cause: error });
  }
  const message = 'Something went wrong on our side. The server log has the cause, under the id in X-Correlation-Id.';
  return new Problem('internal', 'internalError', message, { cause: error });
}

/** The WWW-Authenticate header: RFC 6750 for scopes, RFC 9470 for a second factor, RFC 6749 for a client. */
function challengeOf({ kind, code, details: { requiredScopes } }: Problem): string | undefined {
  if (kind === 'unauthenticated') return code === 'invalidClient' ? 'Basic realm="Callboard"' : 'Bearer';
  if (!requiredScopes) return undefined;
  const error = code === 'secondFactorRequired' ? 'insufficient_user_authentication' : 'insufficient_scope';
  return `Bearer error="${error}"${requiredScopes.length > 0 ? `, scope="${requiredScopes.join(' ')}"` : ''}`;
}

/** How long a refused upload may go on. Closing at once would cut the client off before it reads the answer. */
export const LINGER_MS = 5_000;

export function letUploadEnd(request: Request): void {
  if (!request.resume().complete) setTimeout(() => request.complete || request.destroy(), LINGER_MS).unref();
}

/** The one place where an error becomes a response. */
export function renderProblems(log: Logger): ErrorRequestHandler {
  return (error: unknown, request, response, _next) => {
    const problem = asProblem(error);
    const { kind, code, message, details } = problem;
    const status = STATUS_OF[kind];
    const correlationId = correlationIdOf(response);
    if (details.cause && status >= 500 && !request.readableAborted)
      log.error({ err: details.cause, correlationId }, 'Request failed');
    if (response.headersSent) return void response.destroy();

    const challenge = challengeOf(problem);
    if (challenge) response.set('WWW-Authenticate', challenge);
    if (kind === 'methodNotAllowed') response.set('Allow', details.allowed?.join(', '));
    if (details.retryAfterSeconds) response.set('Retry-After', String(details.retryAfterSeconds));
    const body: ProblemBody = {
      type: 'about:blank',
      title: STATUS_CODES[status] ?? '',
      status,
      code: wireCode(code),
      detail: message,
      instance: request.path,
      correlationId,
      errors: details.errors,
      allowed: details.allowed,
      lockUntil: details.lockUntil?.toISOString(),
      remainingAttempts: details.remainingAttempts,
      requiredScopes: details.requiredScopes,
      grantedScopes: details.grantedScopes,
    };
    response.status(status).set('Cache-Control', 'no-store');
    if (isInOAuthDialect(response)) response.json(asOAuthError(problem));
    else response.type(PROBLEM_TYPE).json(body);
    letUploadEnd(request);
  };
}
