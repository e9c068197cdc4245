import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import {
  createDocument,
  type ZodOpenApiMediaTypeObject,
  type ZodOpenApiOperationObject,
  type ZodOpenApiPathsObject,
  type ZodOpenApiResponsesObject,
} from 'zod-openapi';
import { IDEMPOTENCY_HOURS } from '../../db/engine/idempotency-keys.js';
import { wireCode } from '../../domain/engine/problem.js';
import { megabytes } from '../../domain/engine/wording.js';
import { ALWAYS_PROTECTED, SCOPE_WORDS } from '../../domain/sso/oauth-scopes.js';
import { browserAnswer } from './browser-answer.js';
import { scopesFor } from './delegation.js';
import { describeEvents, EVENT_STREAM_TYPE, eventsOf } from './event-stream.js';
import { fileTypesOf } from './file-answer.js';
import { IDEMPOTENCY_HEADER, IDEMPOTENCY_KEY } from './idempotency.js';
import { oauthErrorBody } from './oauth-dialect.js';
import { API_ROOT, successStatusOf, type Operation, type Probe, type Registry } from './operation.js';
import { PROBLEM_TYPE, problemBody } from './problems.js';

const REFUSALS: Record<number, [code: string, meaning: string]> = {
  400: ['validationFailed', 'The input is not valid. errors names each field.'],
  401: ['authenticationRequired', 'There is no key, or it is not valid.'],
  403: ['forbidden', "The caller lacks the permission, or an app's token the scope."],
  404: ['notFound', 'There is no such object in this account.'],
  409: ['wrongState', 'The request conflicts with what is stored.'],
  410: ['templateDeleted', 'The object has been deleted.'],
  413: ['payloadTooLarge', 'The body is too large.'],
  415: ['unsupportedMediaType', 'The body is not of the type that the operation takes.'],
  416: ['rangeNotSatisfiable', 'The Range lies outside the file.'],
  422: ['idempotencyKeyReused', 'The Idempotency-Key was used for another request.'],
  423: ['accountLocked', 'Too many wrong tries. lockUntil says until when.'],
  429: ['rateLimited', 'Too many requests. Retry-After says when to try again.'],
  431: ['headersTooLarge', 'The URL and the headers are over 16 KB together.'],
  500: ['internalError', 'A fault on our side.'],
  503: ['databaseUnavailable', 'Maintenance, a timeout, or a service that is down.'],
};

const OAUTH_REFUSAL = { description: 'Refused.', content: { 'application/json': { schema: oauthErrorBody } } };

const SECURITY_SCHEMES = {
  bearer: { type: 'http', scheme: 'bearer', description: 'An API key or an access token.' },
  oauth: {
    type: 'oauth2',
    description: "For an app that acts for a person, within its scopes and the person's roles. PKCE is required.",
    flows: {
      authorizationCode: {
        authorizationUrl: `${API_ROOT}/oauth/authorize`,
        tokenUrl: `${API_ROOT}/oauth/token`,
        refreshUrl: `${API_ROOT}/oauth/token`,
        scopes: SCOPE_WORDS,
      },
    },
  },
} as const;

const PAGE = { 'text/html': { schema: { type: 'string' } as const } };
const BINARY = { schema: { type: 'string', format: 'binary' } as const };

const idempotencyHeader = z.object({
  [IDEMPOTENCY_HEADER]: z
    .string()
    .regex(IDEMPOTENCY_KEY)
    .optional()
    .describe(`For ${IDEMPOTENCY_HOURS} hours, a repeat with this key gets the first answer and does nothing.`),
});

export function openApiDocument(registry: Registry, version: string) {
  const paths: ZodOpenApiPathsObject = {};
  for (const [tag, operations] of Object.entries(registry)) {
    for (const [operationId, operation] of Object.entries(operations)) {
      const path = API_ROOT + operation.path;
      paths[path] = {
        ...paths[path],
        [operation.method.toLowerCase()]: { operationId, tags: [tag], ...describe(operation) },
      };
    }
  }
  return createDocument({
    openapi: '3.1.0',
    info: { title: 'Callboard', version, description: 'The durable back office of an event or video platform.' },
    servers: [{ url: '/' }],
    tags: Object.keys(registry).map((name) => ({ name })),
    paths,
    components: {
      securitySchemes: SECURITY_SCHEMES,
      responses: Object.fromEntries(
        Object.entries(REFUSALS).map(([status, refusal]) => [status, describeRefusal(Number(status), ...refusal)]),
      ),
    },
  });
}

const EMBEDDABLE = ' A page of any origin may call it, also with a KS.';

function describe(operation: Operation | Probe): ZodOpenApiOperationObject {
  const { summary, description = '', permission } = operation;
  const responses = {
    ...describeSuccesses(operation),
    ...Object.fromEntries(refusalsOf(operation).map((status) => [status, refusalOf(operation, status)])),
  };
  if (permission === 'none')
    return { summary, description: `${description}\n\nNeeds no key.`.trim(), security: [], responses };

  const query = operation.query instanceof z.ZodPipe ? operation.query.in : operation.query;
  return {
    summary,
    description:
      `${description}\n\n${describeAccess(operation)} ${describeScopes(operation)}${operation.embeddable ? EMBEDDABLE : ''}`.trim(),
    security:
      permission === 'public'
        ? []
        : [
            { bearer: permission.includes(':') ? [permission] : [] },
            ...scopesFor(operation).map((scope) => ({ oauth: [scope] })),
          ],
    requestParams: {
      ...(operation.params && { path: operation.params as z.ZodObject }),
      ...(query && { query: query as z.ZodObject }),
      ...(operation.method === 'POST' && !('changesNothing' in operation) && { header: idempotencyHeader }),
    },
    requestBody: describeBody(operation),
    responses,
  };
}

function describeSuccesses(operation: Operation | Probe): ZodOpenApiResponsesObject {
  const { output } = operation;
  if (output === browserAnswer)
    return {
      302: { description: 'The browser is sent on.' },
      200: { description: 'A page for the person.', content: PAGE },
    };

  const fileTypes = fileTypesOf(output);
  if (fileTypes) {
    // With no schema, since the bytes are the file's own, even where they are JSON.
    const content = Object.fromEntries(fileTypes.map((type) => [type, {}]));
    return {
      200: { description: 'The file.', content },
      206: { description: 'The part that Range asks for.', content },
      304: { description: 'It still has the ETag in If-None-Match.' },
    };
  }

  const status = successStatusOf(operation);
  const events = eventsOf(output);
  const content = events
    ? { [EVENT_STREAM_TYPE]: { schema: describeEvents(events) } }
    : output && { 'application/json': { schema: output } };
  return { [status]: { description: STATUS_CODES[status], content } };
}

function describeScopes(operation: Operation): string {
  const scopes = scopesFor(operation).map(
    (scope) => `\`${scope}\`${ALWAYS_PROTECTED.includes(scope) ? ', which demands a second factor' : ''}`,
  );
  if (operation.permission === 'public')
    return scopes.length > 0 ? `An app counts as anonymous without the scope ${scopes.join(' or ')}.` : '';
  return scopes.length > 0 ? `An app needs the scope ${scopes.join(' or ')}.` : 'It is closed to apps.';
}

function describeAccess(operation: Operation): string {
  const { permission, orPermissions = [], path, grantTarget, secondFactor } = operation;
  if (path.startsWith('/oauth/') && permission === 'public') return "Needs no key. Acts in the client's account.";
  if (permission === 'public' && path.includes('{accountId}')) return 'Needs no credentials.';
  if (permission === 'public')
    return `Needs no credentials. Acts in ${operation.inCallersAccount ? 'their account if any are sent, and else in ' : ''}the default account, unless the header X-Account names another.`;
  if (permission === 'authenticated') return 'Needs an API key or an access token, with any permissions or none.';
  const target = grantTarget ?? operation.anyGrantOn;
  const permissions = [permission, ...orPermissions].map((name) => `\`${name}\``).join(' or ');
  const needs =
    permission === 'self'
      ? "a user's access token"
      : `the permission ${permissions}${target ? `, for the account or for this ${target}` : ''}`;
  return `Needs ${needs}.${secondFactor ? ' A user who has a second factor must have proved it in the last 15 minutes.' : ''}`;
}

function describeBody({
  body,
  takesForm,
  formFile,
  maxRawBytes,
  maxUploadBytes = maxRawBytes,
}: Operation): ZodOpenApiOperationObject['requestBody'] {
  // Beside the schema, since zod drops the examples of one that transforms its input.
  const [example] = (body?.meta()?.examples ?? []) as unknown[];
  const types = ['application/json', ...(takesForm ? ['application/x-www-form-urlencoded'] : [])];
  const content = Object.fromEntries(types.map((type) => [type, { schema: body, example }]));
  if (!maxUploadBytes) return body && { required: true, content };
  const form = formFile && {
    'multipart/form-data': {
      schema: {
        type: 'object',
        required: [formFile],
        properties: { [formFile]: { type: 'string', format: 'binary' } },
      },
    } satisfies ZodOpenApiMediaTypeObject,
  };
  const description = `The bytes as they are, up to ${megabytes(maxUploadBytes)}.`;
  return { required: true, description, content: { ...form, 'application/octet-stream': BINARY } };
}

function refusalsOf(operation: Operation | Probe): number[] {
  if (operation.permission === 'none') return [429, 431, 503];
  const { params, query, body, method, refusals = [] } = operation;
  return [400, 401, 403, 429, 431, 500, 503].concat(
    refusals,
    // A field may name an object just as the path does.
    params || query || body || operation.permission === 'public' ? 404 : [],
    method === 'GET' ? [] : [413, 415],
    method === 'POST' ? 422 : [],
    fileTypesOf(operation.output) ? 416 : [],
  );
}

function refusalOf(operation: Operation | Probe, status: number) {
  const usual = { $ref: `#/components/responses/${status}` };
  // It is given before the operation is known.
  if (status === 431) return usual;
  if ('speaksOAuth' in operation) return OAUTH_REFUSAL;
  if (operation.output !== browserAnswer) return usual;
  const { description, content } = describeRefusal(status, ...(REFUSALS[status] ?? ['', '']));
  return { description: `${description} A browser gets a page.`, content: { ...content, ...PAGE } };
}

function describeRefusal(status: number, code: string, meaning: string) {
  const example = {
    type: 'about:blank',
    title: STATUS_CODES[status],
    status,
    code: wireCode(code),
    detail: meaning,
    instance: `${API_ROOT}/users`,
    correlationId: 'order-1042',
  };
  return { description: meaning, content: { [PROBLEM_TYPE]: { schema: problemBody, example } } };
}
