import type { Input, Output, ProblemBody, Route } from './client-routes.js';

export type { Input, Output, ProblemBody, Route };

export type ApiClient = <R extends Route>(route: R, input: Input<R>) => Promise<Output<R>>;

export class ApiError extends Error {
  override readonly name = 'ApiError';

  constructor(readonly problem: ProblemBody) {
    super(problem.detail);
  }
}

interface AnyInput {
  params?: Record<string, string | number>;
  query?: Record<string, string | number | string[] | undefined>;
  body?: unknown;
  idempotencyKey?: string;
}

export interface Connection {
  url: string;
  /** An API key or an access token. Without one, a browser on the same origin sends its cookie. */
  apiKey?: string | undefined;
  /** Which account the public routes are to mean. */
  accountId?: number | string | undefined;
  signal?: AbortSignal | undefined;
}

/** For an upload or a stream, which the client's own call cannot follow as it goes. */
export function requestOf<R extends Route>({ url, apiKey, accountId }: Connection, route: R, input: Input<R>) {
  const { params = {}, query = {}, body, idempotencyKey } = input as AnyInput;
  const [method = '', template = ''] = route.split(' ');
  const target = new URL(
    `${url}/api/v1${template.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(params[name] ?? ''))}`,
  );
  for (const [name, value] of Object.entries(query))
    if (value !== undefined) target.searchParams.set(name, String(value));

  const headers = new Headers();
  if (apiKey) headers.set('Authorization', `Bearer ${apiKey}`);
  if (accountId) headers.set('X-Account', String(accountId));
  if (idempotencyKey) headers.set('Idempotency-Key', idempotencyKey);
  if (body !== undefined)
    headers.set('Content-Type', body instanceof Blob ? 'application/octet-stream' : 'application/json');
  return { target, method, headers, body: body instanceof Blob ? body : JSON.stringify(body) };
}

/** The JSON of a success. Anything else is thrown as an `ApiError`. */
export async function outputOf(response: Response, target: URL): Promise<unknown> {
  const isJson = response.headers.get('Content-Type')?.includes('json');
  if (response.ok && (isJson || response.status === 204)) return isJson ? response.json() : undefined;
  if (isJson) throw new ApiError((await response.json()) as ProblemBody);
  const { status, statusText: title } = response;
  const detail = `${target.origin} answered ${status} with something other than Callboard's JSON.`;
  throw new ApiError({
    type: 'about:blank',
    title,
    status,
    code: 'NOT_CALLBOARD',
    detail,
    instance: target.pathname,
    correlationId: '',
  });
}

/**
 * A client typed by the operations themselves: `api('GET /users/{id}', { params: { id } })`.
 * It imports only their types, so it runs wherever `fetch` does.
 */
export function apiClient(connection: Connection): ApiClient {
  return async <R extends Route>(route: R, input: Input<R>) => {
    const { target, ...request } = requestOf(connection, route, input);
    return (await outputOf(await fetch(target, { ...request, signal: connection.signal }), target)) as Output<R>;
  };
}
