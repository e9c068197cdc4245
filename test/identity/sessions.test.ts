import { createLocalJWKSet, decodeJwt, decodeProtectedHeader, importJWK, jwtVerify, SignJWT, UnsecuredJWT } from 'jose';
import { secretBox } from '../../adapters/secret-box.js';
import { currentSigningKey } from '../../api/http/access-tokens.js';
import { eventually } from '../support/eventually.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { logIn, PASSWORD, sessionOf, signUp, visitorOf } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { startSend } from '../support/sending.js';

const platform = usePlatform();
const email = 'ana@x.test';
const post = (path, body?, headers?) => visitorOf(platform.api)(path, body, headers);
const meWith = (token, url = platform.url) => httpClient(url, token).request('GET', '/auth/me');
const publishedKeys = async () =>
  createLocalJWKSet(await (await fetch(`${platform.url}/.well-known/jwks.json`)).json());

describe('an access token', () => {
  test('lasts 15 minutes, and can be checked by others with the published keys', async () => {
    const ana = await signUp(platform, email);
    const { payload } = await jwtVerify(ana.accessToken, await publishedKeys(), {
      issuer: platform.url,
      audience: 'callboard-api',
    });
    expect([payload.sub, Number(payload.exp) - Number(payload.iat)]).toEqual([ana.id, 900]);
    expect(await ana.get('/auth/validate')).toMatchObject({
      valid: true,
      user: { email },
      tokenInfo: { expiresAt: ana.accessTokenExpiry },
    });
  });

  test.each([
    ['has expired', { exp: 1 }, 'TOKEN_EXPIRED'],
    ['has another issuer', { iss: 'https://other.test' }, 'INVALID_TOKEN'],
    ['has another audience', { aud: 'other' }, 'INVALID_TOKEN'],
    ['is as it was', {}, undefined],
  ])('that is signed with our key and %s gives %j', async (_, claims, code) => {
    const { accessToken } = await signUp(platform, email);
    const { privateJwk } = await currentSigningKey(platform.db, secretBox([platform.environment.SECRET_KEY]));
    const token = await new SignJWT({ ...decodeJwt(accessToken), ...claims })
      .setProtectedHeader(decodeProtectedHeader(accessToken))
      .sign(await importJWK(privateJwk, 'ES256'));
    expect((await meWith(token)).body.code).toBe(code);
  });

  test('that is altered, unsigned or a refresh token is refused', async () => {
    const [ana, bo] = [await signUp(platform, email), await signUp(platform, 'bo@x.test')];
    const swapped = ana.accessToken.split('.').with(1, bo.accessToken.split('.')[1]).join('.');
    const tokens = [swapped, new UnsecuredJWT(decodeJwt(ana.accessToken)).encode(), 'a.b.c', ana.refreshToken];
    expect(await Promise.all(tokens.map(async (token) => (await meWith(token)).status))).toEqual([401, 401, 401, 401]);
  });

  test('outlives a rotation of the key, which only the default account may order', async () => {
    const before = await signUp(platform, email);
    expectProblem(await platform.api.request('POST', '/signing-keys/rotate'), 403, 'NOT_DEFAULT_ACCOUNT');
    const { keys } = await (await platform.clientFor(platform.defaultAccountId)).post('/signing-keys/rotate');
    const after = await logIn(platform.api, email);
    expect(keys.map((key) => [key.kid, key.d])).toEqual(
      [after, before].map(({ accessToken }) => [decodeProtectedHeader(accessToken).kid, undefined]),
    );
    expect((await meWith(before.accessToken)).status).toBe(200);

    await platform.sql`update signing_keys set retired_at = now() - interval '16 minutes' where not is_current`;
    await expect(jwtVerify(before.accessToken, await publishedKeys())).rejects.toThrow(/no applicable key/);
  });
});

describe('a refresh token', () => {
  test('works once, and a later use ends its session and no other', async () => {
    const [ana, elsewhere] = [await signUp(platform, email), await logIn(platform.api, email)];
    const renewed = sessionOf(platform.api, {
      tokens: (await post('refresh', { refreshToken: ana.refreshToken })).body,
    });
    expectProblem(await post('refresh', { refreshToken: ana.refreshToken }), 401, 'REFRESH_CONFLICT');
    expect((await renewed.get('/auth/me')).email).toBe(email);

    await platform.sql`update refresh_tokens set used_at = used_at - interval '31 seconds'`;
    expectProblem(await post('refresh', { refreshToken: ana.refreshToken }), 401, 'REFRESH_TOKEN_REUSED');
    expectProblem(await post('refresh', { refreshToken: renewed.refreshToken }), 401, 'INVALID_TOKEN');
    expect([(await meWith(renewed.accessToken)).status, (await meWith(elsewhere.accessToken)).status]).toEqual([
      401, 200,
    ]);
  });

  test('may come in the Authorization header', async () => {
    const { refreshToken } = await signUp(platform, email);
    expect(await httpClient(platform.url, refreshToken).post('/auth/refresh')).toMatchObject({ tokenType: 'Bearer' });
  });

  test('lasts 7 days, after which the sweep forgets its session', async () => {
    const ana = await signUp(platform, email);
    expect(Math.round((Date.parse(ana.refreshTokenExpiry) - Date.now()) / 3_600_000)).toBe(168);
    await platform.sql`update sessions set expires_at = now() - interval '1 second' where user_id = ${ana.id}`;
    expectProblem(await post('refresh', { refreshToken: ana.refreshToken }), 401, 'INVALID_TOKEN');
    await platform.temporal.schedule.getHandle('sweep').trigger('ALLOW_ALL');
    await eventually(async () =>
      expect(await platform.sql`select from sessions where user_id = ${ana.id}`).toHaveLength(0),
    );
  });
});

describe('with cookies', () => {
  const send = (method, path, headers, body?) =>
    fetch(`${platform.url}/api/v1/auth/${path}`, {
      method,
      body,
      headers: { 'content-type': 'application/json', ...headers },
    });
  const cookiesOf = (response) =>
    response.headers
      .getSetCookie()
      .map((cookie) => cookie.split(';')[0])
      .join('; ');
  let signedIn;
  let cookie;

  beforeEach(async () => {
    signedIn = await send(
      'POST',
      'register',
      { 'x-account': String(platform.api.accountId) },
      JSON.stringify({ email, password: PASSWORD }),
    );
    cookie = cookiesOf(signedIn);
  });

  test('scripts cannot read them, and another site cannot act with them', async () => {
    expect(signedIn.headers.getSetCookie()).toEqual(Array(2).fill(expect.stringMatching(/HttpOnly; SameSite=Lax/)));
    const statuses = async (headers) => [
      (await send('GET', 'me', { cookie, ...headers })).status,
      (await send('PATCH', 'me', { cookie, ...headers }, '{}')).status,
      (await send('POST', 'refresh', { cookie, ...headers })).status,
      (await send('POST', 'logout', { cookie, ...headers })).status,
    ];
    expect(await statuses({ origin: 'https://other.test', 'sec-fetch-site': 'cross-site' })).toEqual([
      200, 403, 403, 403,
    ]);
    expect(await statuses({})).toEqual([200, 403, 403, 403]);
    expect(await statuses({ origin: platform.url })).toEqual([200, 200, 200, 200]);
    expect((await send('GET', 'me', { cookie })).status).toBe(401);
  });

  test("the loser of a refresh race leaves the winner's cookies alone", async () => {
    const race = await Promise.all([1, 2].map(() => send('POST', 'refresh', { cookie, origin: platform.url })));
    const [winner, loser] = race.toSorted((a, b) => a.status - b.status);
    expect([winner.status, loser.status, loser.headers.getSetCookie()]).toEqual([200, 401, []]);
    expect((await send('POST', 'refresh', { cookie: cookiesOf(winner), origin: platform.url })).status).toBe(200);
  });
});

test.each([
  ['a logout', (ana) => ana.post('/auth/logout')],
  ['a logout by refresh token', (ana) => post('logout', { refreshToken: ana.refreshToken })],
  ['blocking the user', (ana) => platform.api.patch(`/users/${ana.id}`, { status: 'blocked' })],
  ['a new address', (ana) => platform.api.patch(`/users/${ana.id}`, { email: 'new@x.test' })],
  ["an admin's order", (ana) => platform.api.delete(`/users/${ana.id}/sessions`)],
  ['deleting the user', (ana) => platform.api.delete(`/users/${ana.id}`)],
])('%s holds at once on another process', async (_, act) => {
  const [ana, other] = [await signUp(platform, email), await platform.startApi()];
  expect((await meWith(ana.accessToken, other)).status).toBe(200);
  await act(ana);
  expectProblem(await meWith(ana.accessToken, other), 401, 'INVALID_TOKEN');
  expectProblem(await post('refresh', { refreshToken: ana.refreshToken }), 401, 'INVALID_TOKEN');
});

test('a blocked user cannot sign in', async () => {
  await platform.api.patch(`/users/${(await signUp(platform, email)).id}`, { status: 'blocked' });
  expectProblem(await post('login', { email, password: PASSWORD }), 403, 'ACCOUNT_DISABLED');
});

test('people list and end their own sessions, and nobody else’s', async () => {
  const [ana, bo] = [await signUp(platform, email), await signUp(platform, 'bo@x.test')];
  const [phone, tablet] = [await logIn(platform.api, email), await logIn(platform.api, email)];
  const { items } = await ana.get('/auth/sessions?sort=createdAt');
  expect(items).toMatchObject([
    { current: true, method: 'password', ip: '127.0.0.1' },
    { current: false },
    { current: false },
  ]);

  expectProblem(await bo.request('DELETE', `/auth/sessions/${items[1].id}`), 404, 'NOT_FOUND');
  await ana.delete(`/auth/sessions/${items[1].id}`);
  const alive = () =>
    Promise.all([ana, phone, tablet].map(async ({ accessToken }) => (await meWith(accessToken)).status));
  expect(await alive()).toEqual([200, 401, 200]);
  await ana.delete('/auth/sessions');
  expect(await alive()).toEqual([200, 401, 401]);
  expect((await platform.api.get(`/audit-log?actorId=${ana.id}&type=user.signedIn,user.signedOut`)).total).toBe(5);
});

test('people edit their profile, and nothing that is not theirs to say', async () => {
  const ana = await signUp(platform, email);
  const changes = {
    name: { pronouns: 'she/her' },
    affiliation: { department: 'Optics' },
    bio: 'Hi',
    phone: '+1 (202) 555-0143',
  };
  expect(await ana.patch('/auth/me', changes)).toMatchObject({
    ...changes,
    name: { firstName: 'Ana', pronouns: 'she/her' },
    phone: '+12025550143',
  });
  expectProblem(await ana.request('PATCH', '/auth/me', { body: { roles: ['admin'] } }), 400, 'VALIDATION_FAILED');
});

test('people export their data, and deleting it leaves their address in no table', async () => {
  const { api, sql } = platform;
  const ana = await signUp(platform, 'erase-me@x.test', ['editor']);
  await api.until((await startSend(api, ['erase-me@x.test'])).path, { status: 'completed' });
  const exported = await ana.get('/auth/me/export');
  expect(exported).toMatchObject({
    user: { id: ana.id },
    roles: [{ role: 'editor' }],
    groups: [{}],
    sessions: [{}],
    deliveries: [{ status: 'processed' }],
  });
  expect(exported.events).toContainEqual(expect.objectContaining({ type: 'user.signedIn', ip: '127.0.0.1' }));

  await ana.delete('/auth/me');
  expect((await meWith(ana.accessToken)).status).toBe(401);
  const holders: string[] = [];
  for (const { tablename } of await sql`select tablename from pg_tables where schemaname = 'public'`) {
    if ((await sql`select from ${sql(tablename)} entry where entry::text like '%erase-me%'`).length > 0)
      holders.push(tablename);
  }
  expect(holders).toEqual([]);
  expect((await api.get(`/audit-log?entityId=${ana.id}&actorType=anonymous`)).items.map((event) => event.ip)).toEqual([
    null,
    null,
  ]);
});
