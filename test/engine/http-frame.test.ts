import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import { choosePort } from '../../runtime/embedded/ports.js';
import { eventually } from '../support/eventually.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const json = { 'content-type': 'application/json' };
const apiWith = async (settings) => platform.newAccount(await platform.startApi(settings));

describe('refusals', () => {
  test('a 400 lists every field with its rule', async () => {
    const response = await platform.api.request('POST', '/users', {
      body: { firstName: 7, status: 'asleep', nickname: 'x' },
    });
    expectProblem(response, 400, 'VALIDATION_FAILED');
    expect(response.body.errors).toEqual([
      { field: 'email', rule: 'required', message: 'This field is required.' },
      { field: 'firstName', rule: 'type', message: expect.stringMatching(/expected string, received number/) },
      { field: 'status', rule: 'oneOf', message: expect.stringContaining('blocked') },
      { field: 'nickname', rule: 'unknownField', message: expect.any(String) },
    ]);
  });

  const oversized = ' '.repeat(5 * 2 ** 20);
  test.each([
    [400, 'MALFORMED_JSON', 'POST', '/users', { raw: '{"email":', headers: json }],
    [400, 'MALFORMED_JSON', 'POST', '/users', { raw: Buffer.from('22ff22', 'hex'), headers: json }],
    [400, 'VALIDATION_FAILED', 'POST', '/users', { raw: 'null', headers: json }],
    [400, 'VALIDATION_FAILED', 'POST', '/users', { raw: '['.repeat(50_000) + ']'.repeat(50_000), headers: json }],
    [400, 'VALIDATION_FAILED', 'GET', '/users?colour=red', {}],
    [400, 'MALFORMED_PATH', 'GET', '/users/%E0%A4%A', {}],
    [401, 'INVALID_CREDENTIALS', 'GET', '/users', { headers: { authorization: 'Basic abc' } }],
    [404, 'NOT_FOUND', 'GET', `/users/${randomUUID()}`, {}],
    [404, 'UNKNOWN_PATH', 'GET', '/nothing', {}],
    [410, 'API_VERSION_GONE', 'GET', '/api/v0/users', {}],
    [413, 'PAYLOAD_TOO_LARGE', 'POST', '/users', { raw: oversized, headers: json }],
    [413, 'PAYLOAD_TOO_LARGE', 'POST', '/users', { raw: Readable.from([oversized]), headers: json }],
    [415, 'UNSUPPORTED_MEDIA_TYPE', 'POST', '/users', { raw: Buffer.from('{}') }],
    [
      415,
      'UNSUPPORTED_MEDIA_TYPE',
      'POST',
      '/users',
      { raw: '{}', headers: { 'content-type': 'application/json; charset=latin1' } },
    ],
  ])('%i %s for %s %s', async (status, code, method, path, options) => {
    expectProblem(await platform.api.request(method, path, options), status, code);
  });

  test('a 405 says what is allowed', async () => {
    const response = await platform.api.request('PUT', `/users/${randomUUID()}`);
    expectProblem(response, 405, 'METHOD_NOT_ALLOWED');
    expect(response.headers.allow).toBe('DELETE, GET, HEAD, PATCH, OPTIONS');
  });

  test('a 500 tells the log what it does not tell the caller', async () => {
    await platform.sql`alter table apps add constraint trap check (name <> 'hidden-value')`;
    const response = await platform.api.request('POST', '/apps', { body: { name: 'hidden-value' } });
    expectProblem(response, 500, 'INTERNAL_ERROR');
    expect(JSON.stringify(response.body)).not.toMatch(/trap|constraint/);
    const logged = platform.logs.find(
      (line) => line.includes(response.body.correlationId) && line.includes('"level":"error"'),
    );
    expect(logged).toMatch('trap');
    expect(logged).not.toMatch('hidden-value');
  });

  test('a request that takes too long is a 503, and changes nothing', async () => {
    const api = await apiWith({ REQUEST_TIMEOUT_SECONDS: '1' });
    await platform.sql.begin(async (sql) => {
      await sql`lock table groups`;
      expectProblem(await api.request('POST', '/groups', { body: { name: 'Late' } }), 503, 'REQUEST_TIMEOUT');
    });
    expect((await api.request('POST', '/groups', { body: { name: 'Late' } })).status).toBe(201);
  });

  test('with Postgres away the answer is a 503, and the process still says that it lives', async () => {
    const api = httpClient(
      await platform.startApi({ DATABASE_URL: `postgres://x@127.0.0.1:${await choosePort()}/x`, RATE_LIMITS: 'on' }),
      'cbk_x',
    );
    const response = await api.request('GET', '/users');
    expectProblem(response, 503, 'DATABASE_UNAVAILABLE');
    expect(response.headers['retry-after']).toBe('2');
    expect((await api.get('/health')).status).toBe('ok');
    expectProblem(await api.request('GET', '/health/ready'), 503, 'NOT_READY', /Postgres does not answer/);
  });

  test('maintenance is a 503 for all but the probes', async () => {
    const api = await apiWith({ MAINTENANCE: 'on' });
    expectProblem(await api.request('GET', '/users'), 503, 'MAINTENANCE');
    expect((await api.get('/health')).status).toBe('ok');
  });
});

describe('headers', () => {
  test('a creation has a Location, a deletion no body, and a read an ETag', async () => {
    const { api } = platform;
    const { status, headers, body } = await api.request('POST', '/groups', { body: { name: 'G' } });
    expect([status, headers['cache-control'], body.createdAt]).toEqual([
      201,
      'no-store',
      expect.stringMatching(/^\d{4}-.*Z$/),
    ]);
    const read = await api.request('GET', headers.location);
    expect(read).toMatchObject({ body, headers: { 'cache-control': 'private, no-cache' } });
    const revalidation = { 'if-none-match': read.headers.etag, 'cache-control': 'max-age=0' };
    expect((await api.request('GET', headers.location, { headers: revalidation })).status).toBe(304);
    expect(await api.request('DELETE', headers.location)).toMatchObject({ status: 204, body: '' });
  });

  test.each(['/health', '/nothing'])('%s has the security headers', async (path) => {
    const { headers } = await platform.api.request('GET', path);
    expect(headers).toMatchObject({
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
      'x-xss-protection': '0',
    });
    expect(headers['x-powered-by']).toBeUndefined();
  });

  test("a caller's correlation id is kept, unless it is no plain word", async () => {
    const answerTo = async (id) =>
      (await platform.api.request('GET', '/nothing', { headers: { 'x-correlation-id': id } })).body.correlationId;
    expect([await answerTo('order-7'), await answerTo('<b>')]).toEqual([
      'order-7',
      expect.stringMatching(/^[\da-f-]{36}$/),
    ]);
  });

  test('only listed origins may call from a browser', async () => {
    const api = await apiWith({ CORS_ORIGINS: 'https://app.test' });
    const preflight = (origin) =>
      api.request('OPTIONS', '/users', { headers: { origin, 'access-control-request-method': 'POST' } });
    expect(await preflight('https://app.test')).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-origin': 'https://app.test' },
    });
    expect((await preflight('https://other.test')).headers['access-control-allow-origin']).toBeUndefined();
  });

  test('where HTTPS is required, only a trusted proxy can vouch for it', async () => {
    const headers = { 'x-forwarded-proto': 'https' };
    expectProblem(
      await (await apiWith({ REQUIRE_HTTPS: 'on' })).request('GET', '/users', { headers }),
      403,
      'HTTPS_REQUIRED',
    );
    expect(
      await (await apiWith({ REQUIRE_HTTPS: 'on', TRUST_PROXY: '1' })).request('GET', '/users', { headers }),
    ).toMatchObject({
      status: 200,
      headers: { 'strict-transport-security': expect.any(String) },
    });
  });
});

describe('rate limits', () => {
  const limits = {
    RATE_LIMITS: 'on',
    RATE_LIMIT_ANONYMOUS: '2',
    RATE_LIMIT_AUTHENTICATED: '5',
    RATE_LIMIT_SENSITIVE: '1',
    RATE_LIMIT_WINDOW_SECONDS: '600',
  };

  test('are shared between processes, told in headers, audited, and end with their window', async () => {
    const first = await apiWith(limits);
    const second = httpClient(await platform.startApi(limits), first.apiKey);
    const responses = await Promise.all(
      Array.from({ length: 20 }, (_, index) => [first, second][index % 2].request('GET', '/users')),
    );
    const allowed = responses.filter((response) => response.status === 200);
    expect(allowed.map((response) => response.headers['x-ratelimit-remaining']).toSorted()).toEqual([
      '0',
      '1',
      '2',
      '3',
      '4',
    ]);

    const refused = responses.find((response) => response.status !== 200);
    expectProblem(refused, 429, 'RATE_LIMITED');
    expect(refused.headers).toMatchObject({
      'x-ratelimit-limit': '5',
      'retry-after': expect.stringMatching(/^[56]\d\d$/),
    });
    expect(Number(refused.headers['x-ratelimit-reset'])).toBeGreaterThan(Date.now() / 1000);

    await platform.sql`update rate_limits set expire = 1`;
    expect((await first.get('/audit-log?type=access.rateLimited')).total).toBe(15);
  });

  test('are lower for wrong keys and for sensitive operations', async () => {
    const api = await apiWith(limits);
    const guess = async () => (await httpClient(api.url, `cbk_${randomUUID()}`).request('GET', '/users')).status;
    expect([await guess(), await guess(), await guess()]).toEqual([401, 401, 429]);
    const createKey = async () =>
      (await api.request('POST', '/api-keys', { body: { name: 'K', scopes: ['*'] } })).status;
    expect([await createKey(), await createKey(), (await api.request('GET', '/users')).status]).toEqual([
      201, 429, 200,
    ]);
  });
});

test('readiness names what is missing, at both of its paths', async () => {
  expectProblem(await platform.api.request('GET', '/health/ready'), 503, 'NOT_READY', /^No worker is polling/);
  const alone = await apiWith({ TEMPORAL_ADDRESS: `127.0.0.1:${await choosePort()}` });
  expectProblem(await alone.request('GET', '/health/ready'), 503, 'NOT_READY', /^Temporal does not answer/);

  await platform.startWorker();
  await platform.api.until('/health/ready', { checks: { postgres: 'ok', temporal: 'ok', worker: 'ok' } });
  expect((await fetch(`${platform.url}/health/ready`)).status).toBe(200);
});

test('the log has a line per request, and no key or address', async () => {
  const { headers } = await platform.api.request('GET', '/users/ana@x.test?email=bo@x.test');
  await eventually(() =>
    expect(platform.logs.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ correlationId: headers['x-correlation-id'], status: 404 }),
    ),
  );
  expect(platform.logs.join('')).not.toMatch(/cbk_|@x\.test/);
});
