// These walk the registry, so they cover operations that do not exist yet.
import { parse as parseQuery } from 'node:querystring';
import { z } from 'zod';
import { parseInput } from '../../api/http/validation.js';
import { registry } from '../../api/registry.js';
import { Problem } from '../../domain/engine/problem.js';
import { PERMISSIONS } from '../../domain/identity/permissions.js';
import { useDns } from '../support/dns-server.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { exampleRequest } from '../support/example-requests.js';
import { signUp } from '../support/people.js';
import { useSendGrid } from '../support/sendgrid-server.js';
import { uniqueName } from '../support/shared-services.js';
import { useSocialProviders } from '../support/social-servers.js';

const [sendGrid, dns, social] = [await useSendGrid(), await useDns(), await useSocialProviders()];
const platform = usePlatform({
  worker: false,
  settings: { ...sendGrid.settings, ...dns.settings, ...social.settings },
});
const operations = Object.values(registry)
  .flatMap((group) => Object.entries<any>(group))
  .filter(([, operation]) => operation.permission !== 'none');

const HOSTILE = [
  '"a\\u0000b"',
  '"\\ud800"',
  '1e999',
  '9007199254740993',
  '-1',
  '2147483648',
  '"0000-01-01T00:00:00Z"',
  '"0000-01-01"',
  '"\' or 1=1 --"',
  '""',
  'null',
  '[]',
  '{}',
  '{"a\\u0000":1}',
  '{"constructor":{"type":"String"}}',
  JSON.stringify('é'.repeat(9000)),
];
const HOSTILE_IN_URL = [
  '%00',
  '%ED%A0%80',
  '1e999',
  '99999999999999999999',
  '2147483648',
  '-1',
  "'",
  '0000-01-01T00:00:00Z',
  '%5C',
  '%7B',
];

const fieldsOf = (schema) => Object.keys((schema instanceof z.ZodPipe ? schema.in : schema)?.shape ?? {});

/** Whether the schemas refuse it, so that no handler would see it. */
function failsValidation({ body, query }, { raw, path = '' }: any) {
  try {
    if (raw) parseInput(body, JSON.parse(raw), 'body');
    else if (path.includes('?')) parseInput(query, parseQuery(path.split('?')[1]), 'query');
    return false;
  } catch (error) {
    return error instanceof Problem;
  }
}

test('only these operations are open to all', () => {
  const open = Object.values(registry)
    .flatMap((group) => Object.values<any>(group))
    .filter(({ permission }) => permission === 'public' || permission === 'none');
  const signingIn = [
    '2fa/verify',
    'forgot-password',
    'login',
    'logout',
    'magic-link',
    'magic-login',
    'refresh',
    'register',
    'resend-verification',
    'reset-password',
    'verify-code',
    'verify-email',
    'providers',
    'social-login',
    ...['apple', 'facebook', 'github', 'google', 'linkedin'].flatMap((name) => [
      name,
      `${name}/callback`,
      `${name}/callback`,
    ]),
  ];
  expect(open.map(({ path }) => path).toSorted()).toEqual([
    '/.well-known/jwks.json',
    '/.well-known/oauth-authorization-server',
    '/analytics/app-events',
    '/analytics/playback-events',
    ...signingIn.map((path) => `/auth/${path}`).toSorted(),
    '/communications/sms-status/{accountId}/{communicationId}/{userId}',
    '/conferences',
    '/conferences/active',
    '/conferences/{id}',
    '/distribution/oauth-callback',
    '/entries/{id}/flags',
    '/entries/{id}/reactions',
    '/entries/{id}/reactions',
    '/health',
    '/health/db',
    '/health/ready',
    '/kaltura-sessions',
    '/kaltura-sessions/app-token',
    '/kaltura-sessions/end',
    '/kaltura-sessions/widget',
    '/labels',
    '/labels/{id}',
    '/mail-events/{accountId}/{id}',
    '/mail-preferences',
    '/mail-preferences',
    '/mail-preferences/unsubscribe',
    '/oauth/authorize',
    '/oauth/introspect',
    '/oauth/revoke',
    '/oauth/token',
    '/play/{accountId}/entries/{id}',
    '/play/{accountId}/{file}',
    '/public-feeds/{accountId}/{id}',
    '/schedule',
    '/schedule-slots',
    '/schedule-slots/{id}',
    '/schedules/{accountId}/{id}/{file}',
    '/sso/discover',
    '/sso/discover',
    '/sso/login',
    '/sso/login',
    '/sso/logout',
    '/sso/oauth2/callback',
    '/sso/oidc/callback',
    '/sso/oidc/callback',
    '/sso/oidc/logout',
    '/sso/saml/callback',
    '/sso/saml/logout',
    '/sso/saml/logout',
    '/sso/saml/metadata/{accountId}/{id}',
    '/sso/second-factor',
    '/talk-offers',
    '/talk-offers/respond',
    '/tracks',
    '/tracks/{id}',
  ]);
});

const FOR_THE_DEFAULT_ACCOUNT = new Set(['accounts:create', 'signingKeys:write']);
/** Their examples hold a made-up code, or need a second factor. The tests of that area cover them. */
const NEEDS_A_SECOND_FACTOR = /^\/auth\/2fa\/(?!setup)/;

describe.each(operations)('%s', (operationId, operation) => {
  const { permission, orPermissions = [] } = operation;
  let admin;
  let api;
  let example;
  const call = (client, changes = {}) => {
    const { path, ...options } = { ...example, ...changes };
    return client.request(operation.method, path, options);
  };
  const userWith = (roles, account = admin) => signUp(platform, `${uniqueName()}@x.test`, roles, account);
  /** Someone who may call the operation in that account. */
  const callerIn = (account) => (permission === 'self' ? userWith([], account) : account);

  beforeEach(async () => {
    admin = FOR_THE_DEFAULT_ACCOUNT.has(permission)
      ? await platform.clientFor(platform.defaultAccountId)
      : platform.api;
    api = await callerIn(admin);
    example = await exampleRequest(operationId, operation, { platform, api: admin, caller: api });
  });

  async function callersWhoLackPermission() {
    if (permission === 'self') return [admin];
    if (permission === 'authenticated') return [];
    const name = uniqueName();
    const allOthers = PERMISSIONS.filter((other) => other !== permission && !orPermissions.includes(other));
    await admin.post('/roles', { name, permissions: allOthers });
    const { secret } = await admin.post('/api-keys', { name, scopes: allOthers });
    return [httpClient(platform.url, secret), await userWith([name])];
  }

  if (permission !== 'public')
    test('refuses no credentials, a missing permission and another account, and then takes its own example', async () => {
      expectProblem(await call(httpClient(platform.url, undefined)), 401, 'AUTHENTICATION_REQUIRED');
      for (const caller of await callersWhoLackPermission()) expectProblem(await call(caller), 403, 'FORBIDDEN');

      const stranger = await callerIn(await platform.newAccount());
      expectProblem(await call(stranger, { headers: { 'x-account': String(admin.accountId) } }), 403, 'WRONG_ACCOUNT');
      const foreign = await call(stranger);
      const seen = foreign.body?.items?.filter((item) => item.accountId === admin.accountId) ?? [];
      expect({ seen, found: Boolean(operation.params) && foreign.status !== 404 }).toEqual({ seen: [], found: false });

      const success = operation.status ?? (operation.output ? 200 : 204);
      expect(NEEDS_A_SECOND_FACTOR.test(operation.path) ? [401, 409] : [success]).toContain((await call(api)).status);
    });

  test('never answers hostile input with a 5xx', async () => {
    const separator = example.path.includes('?') ? '&' : '?';
    const inBody = (field, value) => JSON.stringify({ ...example.body, [field]: '@@' }).replace('"@@"', value);
    const attempts = [
      ...fieldsOf(example.body && operation.body).flatMap((field) =>
        HOSTILE.map((value) => ({ raw: inBody(field, value), unstorable: /u0000|ud800|1e999/.test(value) })),
      ),
      ...HOSTILE_IN_URL.flatMap((value) => [
        ...fieldsOf(operation.query).map((field) => ({
          path: `${example.path}${separator}${field}=${value}`,
          unstorable: value === '%00',
        })),
        ...(operation.params ? [{ path: operation.path.replace(/\{\w+\}/g, value), unstorable: true }] : []),
      ]),
    ];
    // The first refusal in the body, and in the query, shows that the route validates. The others need no request.
    const refused = attempts.filter((attempt) => failsValidation(operation, attempt));
    const samples = [refused.find((it) => 'raw' in it), refused.find((it) => 'path' in it)];
    const wrong: unknown[] = [];
    for (const { unstorable, ...attempt } of attempts.filter((it) => samples.includes(it) || !refused.includes(it))) {
      const { status } = await call(api, attempt);
      if (status >= 500 || (unstorable && status !== 400 && status !== 404))
        wrong.push({ status, attempt: JSON.stringify(attempt).slice(0, 300) });
    }
    expect(wrong).toEqual([]);
  });
});
