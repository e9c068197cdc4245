import { expectProblem, httpClient } from '../support/http-client.js';
import { logIn, PASSWORD, signUp, visitorOf } from '../support/people.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const email = 'ana@x.test';
const post = (path, body) => visitorOf(platform.api)(path, body);
const guess = (address, password = 'wrong') => post('login', { email: address, password });

describe('registering', () => {
  test('stores the profile and an argon2id hash, and signs the person in', async () => {
    const profile = {
      name: { firstName: 'John', lastName: 'Doe', prefix: 'Dr.', pronouns: 'he/him' },
      userType: 'academic',
      affiliation: { organization: 'University', department: 'Computing', jobTitle: 'Professor' },
      magicLinkEnabled: false,
    };
    const response = await post('register', { email: ' Ana@X.test', password: PASSWORD, ...profile });
    expect(response).toMatchObject({
      status: 201,
      headers: { location: '/api/v1/auth/me' },
      body: {
        user: { ...profile, email, fullName: 'Dr. John Doe', roles: ['user'], isEmailVerified: false },
        tokens: { tokenType: 'Bearer' },
      },
    });
    const [{ hash }] = await platform.sql`select hash from passwords where user_id = ${response.body.user.id}`;
    expect(hash).toMatch(/^\$argon2id\$/);
    expect((await (await logIn(platform.api, 'ANA@x.test')).get('/auth/me')).lastLogin).toEqual(expect.any(String));
  });

  test('cannot take over someone who exists, even one who was only imported', async () => {
    await platform.api.post('/users', { email });
    expectProblem(await post('register', { email, password: PASSWORD }), 409, 'EMAIL_ALREADY_EXISTS');
    expectProblem(await guess(email, PASSWORD), 401, 'INVALID_CREDENTIALS');
  });

  test("follows the account's settings", async () => {
    const change = (settings) => platform.api.patch('/accounts/current', { settings });
    expectProblem(await post('register', { email, password: 'short' }), 400, 'WEAK_PASSWORD', /at least 8/);
    await change({ passwordMixed: true });
    expectProblem(await post('register', { email, password: PASSWORD }), 400, 'WEAK_PASSWORD', /capital/);
    expect((await change({ registration: false })).settings).toMatchObject({
      passwordMixed: true,
      registration: false,
    });
    expectProblem(await post('register', { email, password: 'Secure-123' }), 403, 'REGISTRATION_CLOSED');
  });
});

test('a password works however its accents were typed, and only in its own account', async () => {
  await post('register', { email, password: 'crème brûlée'.normalize('NFC') });
  const password = 'crème brûlée'.normalize('NFD');
  expect((await guess(email, password)).status).toBe(200);
  expectProblem(await visitorOf(await platform.newAccount())('login', { email, password }), 401, 'INVALID_CREDENTIALS');
  expectProblem(
    await visitorOf({ url: platform.url, accountId: 999_999 })('login', { email, password }),
    404,
    'UNKNOWN_ACCOUNT',
  );
});

describe('a lockout', () => {
  test.each([email, 'nobody@x.test'])('allows five of many parallel guesses at %s, on any process', async (address) => {
    await signUp(platform, email);
    const visitors = [platform.url, await platform.startApi()].map((url) => visitorOf({ ...platform.api, url }));
    const responses = await Promise.all(
      Array.from({ length: 12 }, (_, index) => visitors[index % 2]('login', { email: address, password: 'wrong' })),
    );
    expect(responses.map(({ body }) => body.code).toSorted()).toEqual([
      ...Array(7).fill('ACCOUNT_LOCKED'),
      ...Array(5).fill('INVALID_CREDENTIALS'),
    ]);

    const locked = await guess(address, PASSWORD);
    expectProblem(locked, 423, 'ACCOUNT_LOCKED');
    expect(Date.parse(locked.body.lockUntil)).toBeGreaterThan(Date.now());
    const audited = async (type) => (await platform.api.get(`/audit-log?type=${type}`)).total;
    expect([await audited('access.wrongPassword'), await audited('access.locked')]).toEqual([5, 8]);
  });

  test('ends in time, and a right password starts the count anew', async () => {
    await signUp(platform, email);
    for (let count = 0; count < 5; count++) await guess(email);
    await platform.sql`update password_failures set expires_at = now() - interval '1 second'`;
    for (let round = 0; round < 2; round++) {
      for (let count = 0; count < 4; count++) await guess(email);
      expect((await guess(email, PASSWORD)).status).toBe(200);
    }
  });
});

test('changing the password needs the old one, keeps this session and ends the others', async () => {
  const here = await signUp(platform, email);
  const elsewhere = await logIn(platform.api, email);
  const change = (currentPassword, newPassword) =>
    here.request('PUT', '/auth/change-password', { body: { currentPassword, newPassword } });
  expectProblem(await change('wrong', 'a new password'), 401, 'INVALID_CREDENTIALS');
  expectProblem(await change(PASSWORD, 'short'), 400, 'WEAK_PASSWORD', /^newPassword/);
  expect((await change(PASSWORD, 'a new password')).status).toBe(200);

  expect((await here.get('/auth/me')).email).toBe(email);
  expectProblem(
    await httpClient(await platform.startApi(), elsewhere.accessToken).request('GET', '/auth/me'),
    401,
    'INVALID_TOKEN',
  );
  expectProblem(await post('refresh', { refreshToken: elsewhere.refreshToken }), 401, 'INVALID_TOKEN');
  expect([(await guess(email, PASSWORD)).status, (await guess(email, 'a new password')).status]).toEqual([401, 200]);
  expect(platform.logs.join('')).not.toMatch(/horse|a new password|cbr_|eyJ/);
});
