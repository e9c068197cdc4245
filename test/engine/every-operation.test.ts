// These walk the registry, so they cover operations that do not exist yet.
import { z } from 'zod';
import { registry } from '../../api/registry.js';
import { PERMISSIONS } from '../../domain/identity/permissions.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { createFixtures, exampleRequest } from '../support/example-requests.js';

const platform = usePlatform({ worker: false });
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

describe.each(operations)('%s', (_, operation) => {
  let api;
  let example;
  const call = (client, changes = {}) => {
    const { path, ...options } = { ...example, ...changes };
    return client.request(operation.method, path, options);
  };

  beforeEach(async () => {
    api =
      operation.permission === 'accounts:create' ? await platform.clientFor(platform.defaultAccountId) : platform.api;
    example = exampleRequest(operation, await createFixtures(api));
  });

  test('refuses no key, a missing permission and another account, and then takes its own example', async () => {
    expectProblem(await call(httpClient(platform.url, undefined)), 401, 'AUTHENTICATION_REQUIRED');
    const scopes = PERMISSIONS.filter((permission) => permission !== operation.permission);
    const { secret } = await api.post('/api-keys', { name: 'All but one', scopes });
    expectProblem(await call(httpClient(platform.url, secret)), 403, 'FORBIDDEN');

    const foreign = await call(await platform.newAccount());
    const seen = foreign.body?.items?.filter((item) => item.accountId === api.accountId) ?? [];
    expect({ seen, found: Boolean(operation.params) && foreign.status !== 404 }).toEqual({ seen: [], found: false });
    expect(await call(api)).toMatchObject({ status: operation.status ?? (operation.output ? 200 : 204) });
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
    const wrong: unknown[] = [];
    for (const { unstorable, ...attempt } of attempts) {
      const { status } = await call(api, attempt);
      if (status >= 500 || (unstorable && status !== 400 && status !== 404))
        wrong.push({ status, attempt: JSON.stringify(attempt).slice(0, 300) });
    }
    expect(wrong).toEqual([]);
  });
});
