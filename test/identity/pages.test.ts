// The pages as HTTP. What needs a browser is in pages-browser.test.ts.
import { decodeJwt, decodeProtectedHeader, SignJWT } from 'jose';
import { secretBox } from '../../adapters/secret-box.js';
import { currentSigningKey } from '../../api/http/access-tokens.js';
import { PASSWORD, signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { ANA, linkSteps } from '../support/sign-in-links.js';
import { signInMail } from '../support/sign-in-mail.js';

const platform = usePlatform();
const { addUser, receive, setAccount } = linkSteps(platform);

async function open(path, { form, method = form ? 'POST' : 'GET', query = {}, headers = {} }: any = {}) {
  const search = new URLSearchParams({ account: platform.api.accountId, ...query });
  const response = await fetch(`${platform.url}${path}?${search.toString()}`, {
    method,
    body: form && new URLSearchParams(form),
    headers: { origin: platform.url, ...headers },
    redirect: 'manual',
  });
  const cookie = response.headers
    .getSetCookie()
    .map((line) => line.split(';')[0])
    .join('; ');
  return {
    status: response.status,
    headers: Object.fromEntries(response.headers),
    cookie,
    text: await response.text(),
  };
}

const credentials = { email: ANA, password: PASSWORD };
const FORMS = ['/login', '/login/code', '/login/password', '/register', '/forgot-password', '/verify-email/resend'];
const OTHERS = ['/token', '/verify-email', '/reset-password', '/login/second-factor', '/signed-in', '/logout'];

test.each([
  ['/token', 'magic-link', 303],
  ['/verify-email', 'resend-verification', 200],
  ['/reset-password', 'forgot-password', 200],
])('GET and HEAD of %s spend nothing, and its form does', async (path, asking, status) => {
  await addUser();
  const { id, token } = await receive({}, asking);
  for (const method of ['HEAD', 'GET'])
    expect(await open(path, { method, query: { i: token } })).toMatchObject({ status: 200, cookie: '' });
  expect((await platform.api.get(`/links/${id}`)).status).toBe('sent');
  const verified = () =>
    platform.sql`select 1 from users where account_id = ${platform.api.accountId} and email_verified_at is not null`;
  expect(await verified()).toHaveLength(0);

  const form = { token, password: PASSWORD };
  expect((await open(path, { form })).status).toBe(status);
  expect(await verified()).toHaveLength(1);
  const dead = expect.stringContaining('This link no longer works');
  expect(await open(path, { query: { i: token } })).toMatchObject({ status: 410, text: dead });
  expect(await open(path, { form })).toMatchObject({ status: 401, text: dead, cookie: '' });
});

test.each(['/runs?cursor=k%2B9&q=a%26b', '/runs?q={a|b}&share=100%#top', 'https://app.example.test/in?x=%2F'])(
  'Location is %s byte for byte',
  async (returnTo) => {
    await setAccount({ returnToAllowList: ['https://app.example.test'] });
    await signUp(platform, ANA, []);
    const expected = { status: 303, headers: { location: returnTo } };
    expect(await open('/login/password', { form: credentials, query: { returnTo } })).toMatchObject(expected);
    await open('/login', { form: { email: ANA }, query: { returnTo } });
    const { token } = await signInMail(platform.relay, ANA, { path: '/token' });
    expect(await open('/token', { form: { token }, query: { returnTo: '/elsewhere' } })).toMatchObject(expected);
  },
);

test('a returnTo that is not allowed is named, and never followed', async () => {
  await signUp(platform, ANA, []);
  const query = { returnTo: 'https://other.test/' };
  const refused = await open('/login/password', { form: credentials, query });
  expect(refused).toMatchObject({
    status: 400,
    cookie: '',
    text: expect.stringContaining('returnTo that is not allowed'),
  });
  const { token } = await receive();
  expect((await open('/token', { form: { token }, query })).headers.location).toMatch(/^\/signed-in/);
});

test('no form is taken from another site', async () => {
  await signUp(platform, ANA, []);
  const { cookie } = await open('/login/password', { form: credentials });
  const headers = { origin: 'https://other.test', 'sec-fetch-site': 'cross-site', cookie };
  for (const path of [...FORMS, ...OTHERS])
    expect({ path, ...(await open(path, { form: credentials, headers })) }).toMatchObject({
      path,
      status: 403,
      cookie: '',
    });
  expect((await open('/signed-in', { headers: { cookie } })).text).toContain(ANA);
});

test('hostile input stays text, causes no 5xx, and no page may be stored', async () => {
  for (const hostile of ['"><img src=x>', '\0', 'é'.repeat(300), '']) {
    const names = ['email', 'password', 'code', 'token', 'challengeToken', 'firstName', 'method'];
    const form = Object.fromEntries(names.map((name) => [name, hostile]));
    const query = { i: hostile, returnTo: hostile, account: hostile };
    for (const path of [...FORMS, ...OTHERS]) {
      for (const options of [{ query }, { form }, { form, query }]) {
        const { status, text, headers } = await open(path, options);
        expect({ path, failed: status >= 500, markup: text.includes('<img'), cache: headers['cache-control'] }).toEqual(
          {
            path,
            failed: false,
            markup: false,
            cache: 'no-store',
          },
        );
      }
    }
  }
});

test('a refused form keeps the address and not the password', async () => {
  const { status, text } = await open('/login/password', { form: credentials });
  expect([status, text.includes(`value="${ANA}"`), text.includes(PASSWORD)]).toEqual([401, true, false]);
});

test('asking for a link looks the same for a known and an unknown address', async () => {
  await addUser();
  for (const path of ['/login', '/forgot-password', '/verify-email/resend']) {
    const known = await open(path, { form: { email: ANA, method: 'email' } });
    const unknown = await open(path, { form: { email: 'bo@x.test', method: 'email' } });
    expect([known.status, unknown.status, unknown.text.replaceAll('bo@x.test', ANA)]).toEqual([200, 200, known.text]);
  }
});

test('an expired access token is renewed by a form, and signing out ends the session', async () => {
  const { accessToken, refreshToken } = await signUp(platform, ANA, []);
  const { privateJwk } = await currentSigningKey(platform.db, secretBox([platform.environment.SECRET_KEY]));
  const expired = await new SignJWT({ ...decodeJwt(accessToken), exp: 1 })
    .setProtectedHeader(decodeProtectedHeader(accessToken))
    .sign(privateJwk);
  const stale = { cookie: `callboard_access=${expired}; callboard_refresh=${refreshToken}` };
  expect(await open('/signed-in', { headers: stale })).toMatchObject({
    cookie: '',
    text: expect.stringContaining('Continue'),
  });

  const headers = { cookie: (await open('/signed-in', { form: {}, headers: stale })).cookie };
  await open('/logout', { headers });
  expect((await open('/signed-in', { headers })).text).toContain(ANA);
  await open('/logout', { form: {}, headers });
  const toLogin = { status: 303, headers: { location: `/login?account=${platform.api.accountId}` } };
  expect(await open('/signed-in', { headers })).toMatchObject(toLogin);
  expect(await open('/signed-in', { form: {}, headers: stale })).toMatchObject(toLogin);
});
