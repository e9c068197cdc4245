import jsQR from 'jsqr';
import { PNG } from 'pngjs';
import { enrolmentOf, newTotpSecret, stepOfCode } from '../../adapters/totp.js';
import { forgetOldChallenges } from '../../db/identity/second-factors.js';
import { authenticatorFor, enrol } from '../support/authenticator.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { logIn, PASSWORD, sessionOf, signUp, visitorOf } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { ANA, linkSteps } from '../support/sign-in-links.js';
import { signInMail } from '../support/sign-in-mail.js';

const platform = usePlatform();
const { receive } = linkSteps(platform);
const post = (path, body) => visitorOf(platform.api)(path, body);
const verify = (challengeToken, code) => post('2fa/verify', { challengeToken, code });
const challenge = async (email = ANA) => (await post('login', { email, password: PASSWORD })).body.challengeToken;
const challenges = (count) => Promise.all(Array.from({ length: count }, () => challenge()));
const statusesOf = (responses) => responses.map(({ status }) => status).toSorted();

function scan(dataUri) {
  const { data, width, height } = PNG.sync.read(Buffer.from(dataUri.replace('data:image/png;base64,', ''), 'base64'));
  return jsQR(Uint8ClampedArray.from(data), width, height)?.data;
}

describe('codes', () => {
  // The SHA-1 vector of RFC 6238 for the time 1111111109, cut to six digits.
  const secret = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';
  test.each([
    [-60, undefined],
    [-30, 37037036],
    [0, 37037036],
    [30, 37037036],
    [60, undefined],
  ])('with our clock %i s ahead, a code is of step %j', (seconds, step) => {
    expect(stepOfCode(secret, '081804', (1111111109 + seconds) * 1000)).toBe(step);
  });

  test('the longest names still fit a QR code', async () => {
    const names = { issuer: '🎤'.repeat(100), label: `${'𠮷'.repeat(120)}@x.test` };
    const { qrCode, otpauthUri } = await enrolmentOf(newTotpSecret(), names);
    expect(scan(qrCode)).toBe(otpauthUri);
  });
});

describe('setting up', () => {
  test('the QR code holds the URI, and nothing changes until a first code', async () => {
    await platform.api.patch(`/accounts/${platform.api.accountId}`, { name: 'R&D: Summit' });
    const ana = await signUp(platform, ANA, []);
    expectProblem(
      await ana.request('POST', '/auth/2fa/enable', { body: { code: '123456' } }),
      409,
      'SECOND_FACTOR_NOT_SET_UP',
    );
    const abandoned = await ana.post('/auth/2fa/setup');
    const { secret, otpauthUri, qrCode } = await ana.post('/auth/2fa/setup');
    expect(scan(qrCode)).toBe(otpauthUri);
    expect(Object.fromEntries(new URL(otpauthUri).searchParams)).toMatchObject({ secret, issuer: 'R&D  Summit' });
    expect(await ana.get('/auth/2fa')).toEqual({ enabled: false, enabledAt: null, recoveryCodesLeft: 0 });
    const elsewhere = await logIn(platform.api, ANA);
    expect((await elsewhere.get('/auth/me')).email).toBe(ANA);

    const enable = (uri) => ana.request('POST', '/auth/2fa/enable', { body: { code: authenticatorFor(uri)() } });
    expectProblem(await enable(abandoned.otpauthUri), 401, 'INVALID_SECOND_FACTOR_CODE');
    expect(new Set((await enable(otpauthUri)).body.recoveryCodes).size).toBe(10);
    expect(await ana.get('/auth/2fa')).toMatchObject({ enabled: true, recoveryCodesLeft: 10 });
    expectProblem(await elsewhere.request('GET', '/auth/me'), 401, 'INVALID_TOKEN');
    expectProblem(await ana.request('POST', '/auth/2fa/setup'), 409, 'SECOND_FACTOR_ALREADY_ENABLED');
    expectProblem(await enable(otpauthUri), 409, 'SECOND_FACTOR_ALREADY_ENABLED');
  });

  test('neither the database nor the log holds a secret, a recovery code or a challenge', async () => {
    const { secret, recoveryCodes } = await enrol(await signUp(platform, ANA, []));
    const token = await challenge();
    const tables = ['second_factors', 'recovery_codes', 'sign_in_challenges', 'events'];
    const rows = await Promise.all(tables.map((table) => platform.sql`select * from ${platform.sql(table)}`));
    expect(rows.map((found) => found.length)).not.toContain(0);
    const kept = JSON.stringify([rows, platform.logs]);
    const secrets = [secret, token, ...recoveryCodes.flatMap((code) => [code, code.replaceAll('-', '')])];
    expect(secrets.filter((text) => kept.includes(text))).toEqual([]);
  });
});

describe('with a second factor', () => {
  let ana;
  let factor;
  beforeEach(async () => {
    ana = await signUp(platform, ANA, []);
    factor = await enrol(ana);
  });

  const returnTo = '/runs?cursor=k%2B9';
  test.each([
    ['a password', () => post('login', { email: ANA, password: PASSWORD, returnTo })],
    ['a link', async () => post('magic-login', { token: (await receive({ returnTo })).token })],
    ['a mailed code', async () => post('verify-code', { email: ANA, code: (await receive({ returnTo })).code })],
    [
      'a password that was reset',
      async () => {
        const password = 'quite another password';
        const reset = await post('reset-password', { token: (await receive({}, 'forgot-password')).token, password });
        expect([reset.status, reset.headers['set-cookie']]).toEqual([204, undefined]);
        return post('login', { email: ANA, password, returnTo });
      },
    ],
  ])('%s gives no session until the code', async (_, signIn) => {
    const { body, headers } = await signIn();
    expect(body).toMatchObject({ status: 'secondFactorRequired', user: null, tokens: null });
    expect(headers['set-cookie']).toBeUndefined();
    expect((await httpClient(platform.url, body.challengeToken).request('GET', '/auth/me')).status).toBe(401);

    // Without X-Account: the challenge knows its account.
    const signedIn = await httpClient(platform.url, undefined).post('/auth/2fa/verify', {
      challengeToken: body.challengeToken,
      code: factor.nextCode,
    });
    expect(signedIn).toMatchObject({ status: 'signedIn', returnTo });
    expect((await sessionOf(platform.api, signedIn).get('/auth/me')).id).toBe(ana.id);
  });

  test('the code that enabled it is spent, and so is any before the last one accepted', async () => {
    const [first, second] = await challenges(2);
    expectProblem(await verify(first, factor.firstCode), 401, 'INVALID_SECOND_FACTOR_CODE');
    expect((await verify(first, factor.nextCode)).status).toBe(200);
    for (const code of [factor.nextCode, factor.firstCode])
      expectProblem(await verify(second, code), 401, 'INVALID_SECOND_FACTOR_CODE', /used before/);
  });

  test.each([
    ["the app's code", () => factor.nextCode],
    ['a recovery code', () => factor.recoveryCodes[0]],
  ])('of parallel sign-ins with %s, one wins', async (_, code) => {
    const responses = await Promise.all((await challenges(4)).map((token) => verify(token, code())));
    expect(statusesOf(responses)).toEqual([200, 401, 401, 401]);
  });

  test('a challenge gives one session, and those who lose it keep their codes', async () => {
    const token = await challenge();
    const responses = await Promise.all(factor.recoveryCodes.map((code) => verify(token, code)));
    expect(responses.filter(({ body }) => body.code !== 'INVALID_CHALLENGE')).toMatchObject([{ status: 200 }]);
    expect((await ana.get('/auth/2fa')).recoveryCodesLeft).toBe(9);
  });

  test('a recovery code may be typed loosely, and works for its owner alone', async () => {
    await enrol(await signUp(platform, 'bo@x.test', []));
    const typed = ` ${factor.recoveryCodes[3].toUpperCase().replaceAll('-', ' ')} `;
    expectProblem(await verify(await challenge('bo@x.test'), typed), 401, 'INVALID_SECOND_FACTOR_CODE');
    expectProblem(await verify(await challenge(), '12345'), 400, 'VALIDATION_FAILED', /six digits/);
    expect((await verify(await challenge(), typed)).status).toBe(200);
  });

  test('wrong codes count across challenges, and then lock out the right one for 15 minutes', async () => {
    for (const remainingAttempts of [4, 3, 2, 1]) {
      expect(await verify(await challenge(), factor.wrongCode)).toMatchObject({
        status: 401,
        body: { remainingAttempts },
      });
    }
    const token = await challenge();
    const fifth = await verify(token, factor.wrongCode);
    expectProblem(fifth, 423, 'SECOND_FACTOR_LOCKED');
    expect(Math.round((Date.parse(fifth.body.lockUntil) - Date.parse(fifth.headers.date)) / 60_000)).toBe(15);
    expectProblem(await verify(token, factor.recoveryCodes[0]), 423, 'SECOND_FACTOR_LOCKED');
    const stepUp = await ana.request('POST', '/auth/2fa/step-up', { body: { code: factor.nextCode } });
    expectProblem(stepUp, 423, 'SECOND_FACTOR_LOCKED');

    await platform.sql`update second_factors set locked_until = locked_until - interval '15 min' where user_id = ${ana.id}`;
    expect((await verify(token, factor.wrongCode)).body.remainingAttempts).toBe(4);
    expect((await verify(token, factor.recoveryCodes[0])).status).toBe(200);
    expect((await verify(await challenge(), factor.wrongCode)).body.remainingAttempts).toBe(4);
  });

  test('parallel guesses get no more tries', async () => {
    const token = await challenge();
    const responses = await Promise.all(Array.from({ length: 20 }, () => verify(token, factor.wrongCode)));
    expect(statusesOf(responses)).toEqual([...Array(4).fill(401), ...Array(16).fill(423)]);
  });

  test('a challenge lasts five minutes, and is then forgotten', async () => {
    const token = await challenge();
    await platform.sql`update sign_in_challenges set expires_at = expires_at - interval '301 s' where user_id = ${ana.id}`;
    const fresh = await challenge();
    expectProblem(await verify(token, factor.nextCode), 401, 'INVALID_CHALLENGE');
    expect(await forgetOldChallenges(platform.db)).toBe(1);
    expect((await verify(fresh, factor.nextCode)).status).toBe(200);
  });

  test('a new password closes the challenges of the old one', async () => {
    const token = await challenge();
    const link = await receive({}, 'forgot-password');
    await post('reset-password', { token: link.token, password: 'quite another password' });
    expectProblem(await verify(token, factor.nextCode), 401, 'INVALID_CHALLENGE');
  });

  test('an old proof must be renewed before it is changed or disabled', async () => {
    await platform.sql`update sessions set second_factor_at = now() - interval '16 min' where user_id = ${ana.id}`;
    for (const path of ['recovery-codes', 'disable'])
      expectProblem(await ana.request('POST', `/auth/2fa/${path}`), 403, 'SECOND_FACTOR_REQUIRED');
    await ana.post('/auth/2fa/step-up', { code: factor.nextCode });

    const { recoveryCodes } = await ana.post('/auth/2fa/recovery-codes');
    const [token, leftOpen] = await challenges(2);
    expectProblem(await verify(token, factor.recoveryCodes[0]), 401, 'INVALID_SECOND_FACTOR_CODE');
    expect((await verify(token, recoveryCodes[0])).status).toBe(200);

    await ana.post('/auth/2fa/disable');
    expectProblem(await verify(leftOpen, recoveryCodes[1]), 401, 'INVALID_CHALLENGE');
    expectProblem(await ana.request('POST', '/auth/2fa/disable'), 409, 'SECOND_FACTOR_NOT_ENABLED');
    expect((await post('login', { email: ANA, password: PASSWORD })).body.status).toBe('signedIn');
    const events =
      await platform.sql`select distinct type from events where entity_id = ${ana.id} and entity_type = 'secondFactor'`;
    expect(events.map(({ type }) => type.split('.')[1]).toSorted()).toEqual([
      'disabled',
      'enabled',
      'proved',
      'recoveryCodeUsed',
      'recoveryCodesRenewed',
    ]);
  });
});

test("a stranger's second factor on an unverified address does not keep its owner out", async () => {
  await enrol(await signUp(platform, ANA));
  await post('magic-link', { email: ANA });
  const { token } = await signInMail(platform.relay, ANA, { path: '/token' });
  const { body } = await post('magic-login', { token });
  expect(body.status).toBe('signedIn');
  expect((await sessionOf(platform.api, body).get('/auth/2fa')).enabled).toBe(false);
});
