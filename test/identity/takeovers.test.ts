// A stranger has registered Ana's address before her.
import { PassThrough } from 'node:stream';
import { enrol } from '../support/authenticator.js';
import { eventually } from '../support/eventually.js';
import { expectProblem } from '../support/http-client.js';
import { PASSWORD, signUp, visitorOf } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { signInMail } from '../support/sign-in-mail.js';

const platform = usePlatform();
const ANA = 'ana@x.test';
const PHONE = '+12025550143';
const post = (path, body) => visitorOf(platform.api)(path, body);

async function linkFor(route, path, email = ANA) {
  await post(route, { email });
  return (await signInMail(platform.relay, email, { path })).token;
}
const magicLogin = async (email = ANA) => post('magic-login', { token: await linkFor('magic-link', '/token', email) });

/** Sends the requests in this order, each waiting at the user's row, and then lets them all go. */
async function queuedAtUser(userId, requests) {
  const responses: any[] = [];
  await platform.sql.begin(async (sql) => {
    await sql`select from users where id = ${userId} for no key update`;
    for (const request of requests) {
      responses.push(request());
      const waiting = () =>
        platform.sql`select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
      await eventually(async () => expect(await waiting()).toHaveLength(responses.length));
    }
  });
  return (await Promise.all(responses)).map(({ status }) => status);
}

test.each([
  ['magic-link', '/token', 'magic-login', {}, 200],
  ['forgot-password', '/reset-password', 'reset-password', { password: 'her own password' }, 204],
])(
  "the stranger's requests that are under way when she uses a %s come to nothing",
  async (route, path, redeem, extra, status) => {
    const stranger = await signUp(platform, ANA);
    const token = await linkFor(route, path);
    const statuses = await queuedAtUser(stranger.id, [
      () => post(redeem, { token, ...extra }),
      () => post('login', { email: ANA, password: PASSWORD }),
      () =>
        stranger.request('PUT', '/auth/change-password', {
          body: { currentPassword: PASSWORD, newPassword: 'planted password' },
        }),
    ]);
    expect(statuses).toEqual([status, 401, 401]);
  },
);

test('a request whose body is held back until after her sign-in is refused', async () => {
  const stranger = await signUp(platform, ANA);
  const raw = new PassThrough();
  raw.write('{');
  const response = stranger.request('PATCH', '/auth/me', { raw, headers: { 'content-type': 'application/json' } });
  await magicLogin();
  raw.end(`"phone":"${PHONE}"}`);
  expectProblem(await response, 401, 'INVALID_TOKEN');
  expect((await platform.api.get(`/users/${stranger.id}`)).phone).toBeNull();
});

test('the stranger cannot turn her links off, and their phone goes with them', async () => {
  await (await signUp(platform, ANA)).patch('/auth/me', { magicLinkEnabled: false, phone: PHONE });
  expect((await magicLogin()).body.user).toMatchObject({ magicLinkEnabled: true, phone: null, hasPassword: false });
});

test('a phone that an admin entered for her stays', async () => {
  await platform.api.post('/users', { email: ANA, phone: PHONE });
  expect((await magicLogin()).body.user.phone).toBe(PHONE);
});

test.each([
  ['outside the session', (_, body) => post('verify-email', body), 401],
  ['in the session that registered', (session, body) => session.request('POST', '/auth/verify-email', { body }), 200],
])('with a role waiting, a verification %s leaves that session with a %i', async (_, verify, status) => {
  const registrant = await signUp(platform, ANA);
  await platform.api.post('/role-grants', { userId: ANA, role: 'admin' });
  const { token } = await signInMail(platform.relay, ANA, { path: '/verify-email' });
  expect((await verify(registrant, { token })).status).toBe(200);
  expect((await registrant.request('GET', '/users')).status).toBe(status);
});

test('a new address is no way round a second factor', async () => {
  const ana = await signUp(platform, ANA, ['admin']);
  await enrol(ana);
  await platform.sql`update sessions set second_factor_at = now() - interval '1 hour'`;
  expectProblem(
    await ana.request('PATCH', `/users/${ana.id}`, { body: { email: 'new@x.test' } }),
    403,
    'SECOND_FACTOR_REQUIRED',
  );
  await platform.api.patch(`/users/${ana.id}`, { email: 'new@x.test' });
  expect((await magicLogin('new@x.test')).body.status).toBe('secondFactorRequired');
});

test('a new phone number revokes the links that are out', async () => {
  const { id } = await platform.api.post('/users', { email: ANA, phone: PHONE });
  const token = await linkFor('magic-link', '/token');
  await platform.api.patch(`/users/${id}`, { phone: '+12025550144' });
  expectProblem(await post('magic-login', { token }), 401, 'INVALID_TOKEN');
});
