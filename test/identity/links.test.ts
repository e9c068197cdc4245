import { peekLink } from '../../db/identity/links.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { ANA, linkSteps, otherThan } from '../support/sign-in-links.js';
import { signInMail } from '../support/sign-in-mail.js';

const platform = usePlatform();
const { post, addUser, setAccount, ask, until, receive, age } = linkSteps(platform);
const PASSWORD = 'Tall ladders, 7 of them';
const tryCode = (code) => post('verify-code', { email: ANA, code });
const statusesOf = (answers) => answers.map(({ status }) => status).toSorted();

describe('signing in', () => {
  test('a link signs in once, from any account header, and takes its code with it', async () => {
    const user = await addUser();
    const link = await receive();
    expect(link.url).toBe(`${platform.environment.PUBLIC_URL}/token?i=${link.token}`);
    expect(link.mail.text).toContain('10 minutes');

    const answer = await httpClient(platform.url, undefined).post('/auth/magic-login', { token: link.token });
    expect(answer.user).toMatchObject({ id: user.id, isEmailVerified: true });
    expect(await httpClient(platform.url, answer.tokens.accessToken).get('/auth/me')).toMatchObject({ id: user.id });
    expectProblem(await post('magic-login', { token: link.token }), 401, 'INVALID_TOKEN', /used already/);
    expectProblem(await tryCode(link.code), 401, 'INVALID_CODE');

    const { items } = await platform.api.get(`/audit-log?entityId=${link.id}&sort=createdAt`);
    expect(items.map(({ type }) => type)).toEqual(['link.requested', 'link.sent', 'link.redeemed', 'link.refused']);
  });

  test('a code signs in, however it is spaced, and takes its link with it', async () => {
    await addUser();
    const { code, token } = await receive();
    expectProblem(await tryCode('12345'), 400, 'VALIDATION_FAILED', /6 digits/);
    expect(await tryCode(` ${code.slice(0, 3)} ${code.slice(3)}`)).toMatchObject({ status: 200 });
    expectProblem(await post('magic-login', { token }), 401, 'INVALID_TOKEN');
  });

  test('of 50 parallel redemptions on two API processes, exactly one wins', async () => {
    await addUser();
    const { token, code } = await receive();
    const urls = [platform.url, await platform.startApi()];
    const answers = await Promise.all(
      Array.from({ length: 50 }, (_, index) =>
        index % 5
          ? post('magic-login', { token }, urls[index % 2])
          : post('verify-code', { email: ANA, code }, urls[index % 2]),
      ),
    );
    expect(statusesOf(answers)).toEqual([200, ...Array(49).fill(401)]);
  });

  test('an earlier link stays valid until one of them is spent', async () => {
    await addUser();
    const [first, second, third] = [await receive(), await receive(), await receive()];
    const answers = await Promise.all([tryCode(first.code), post('magic-login', { token: second.token })]);
    expect(statusesOf(answers)).toEqual([200, 401]);
    await until(third, { status: 'revoked' });
  });

  test('GET and HEAD spend nothing', async () => {
    const user = await addUser();
    const { token, url } = await receive({}, 'resend-verification');
    for (const method of ['GET', 'HEAD']) {
      await fetch(url.replace(platform.environment.PUBLIC_URL, platform.url), { method });
      expect((await fetch(`${platform.url}/api/v1/auth/verify-email?token=${token}`, { method })).status).toBe(405);
    }
    expect(await peekLink(platform.db, token)).toMatchObject({ purpose: 'verifyEmail', usable: true });
    expect(await platform.api.get(`/users/${user.id}`)).toMatchObject({ emailVerifiedAt: null });
    expect(await post('verify-email', { token })).toMatchObject({ status: 200, body: { isEmailVerified: true } });
    expect(await peekLink(platform.db, token)).toMatchObject({ usable: false });
  });

  test('the browser that asked gets a cookie that belongs to the link', async () => {
    await addUser();
    const { headers } = await post('magic-link', { email: ANA });
    const { token } = await signInMail(platform.relay, ANA);
    const { requestId } = await peekLink(platform.db, token);
    expect(headers['set-cookie']).toMatch(new RegExp(`^callboard_link=${requestId};.*HttpOnly`));
  });

  test('another spelling of an address is the same person', async () => {
    await setAccount({ magicLinkSignUp: true });
    const mira = await addUser({ email: 'mira@example.test' });
    const { token } = await receive({ email: ' Mira@Example.TEST' });
    expect((await post('magic-login', { token })).body.user.id).toBe(mira.id);
    expect((await platform.api.get('/users')).total).toBe(1);
  });

  test('returnTo comes back byte for byte, and must be allowed', async () => {
    await addUser();
    const returnTo = '/runs?cursor=k%2B9&q=a%26b';
    const { token } = await receive({ returnTo });
    expect((await post('magic-login', { token })).body.returnTo).toBe(returnTo);
    for (const elsewhere of ['https://other.test/', '//other.test/']) {
      expect(await post('magic-link', { email: ANA, returnTo: elsewhere })).toMatchObject({ status: 400 });
    }
  });

  test('a token serves only its own purpose', async () => {
    await addUser();
    const { token } = await receive({}, 'resend-verification');
    expectProblem(await post('magic-login', { token }), 401, 'INVALID_TOKEN', /not known/);
    expectProblem(await post('reset-password', { token, password: PASSWORD }), 401, 'INVALID_TOKEN');
  });

  test('a link is refused once its user is blocked, has another address, or is gone', async () => {
    const { api } = platform;
    for (const [index, change] of [{ status: 'blocked' }, { email: 'new@x.test' }, undefined].entries()) {
      const { id, email } = await addUser({ email: `p${index}@x.test` });
      const link = await receive({ email });
      await (change ? api.patch(`/users/${id}`, change) : api.delete(`/users/${id}`));
      expectProblem(await post('magic-login', { token: link.token }), 401, 'INVALID_TOKEN');
      expect(await platform.runOf(link).result()).toMatchObject({ status: 'revoked' });
    }
  });

  test('an opt-out does not hold back a link', async () => {
    await addUser({ optedOut: true });
    expect(await receive()).toMatchObject({ token: expect.any(String) });
  });
});

describe('guessing', () => {
  test('the fifth try of a code still counts', async () => {
    await addUser();
    const { code } = await receive();
    for (let tries = 0; tries < 4; tries++) expectProblem(await tryCode(otherThan(code)), 401, 'INVALID_CODE');
    expect(await tryCode(code)).toMatchObject({ status: 200 });
  });

  test('parallel guesses get five tries between them, after which only the link works', async () => {
    await addUser();
    const link = await receive();
    await Promise.all(Array.from({ length: 20 }, () => tryCode(otherThan(link.code))));
    await until(link, { wrongCodes: 5 });
    expectProblem(await tryCode(link.code), 401, 'INVALID_CODE');
    expect(await post('magic-login', { token: link.token })).toMatchObject({ status: 200 });
  });

  test('new links buy no more than 25 guesses a day', async () => {
    await addUser();
    const spent: any[] = [];
    for (let round = 0; round < 5; round++) {
      spent.push(await receive());
      for (let tries = 0; tries < 5; tries++) await tryCode(otherThan(spent.at(-1).code));
    }
    const { code } = await receive();
    expectProblem(await tryCode(code), 401, 'INVALID_CODE');
    await age(spent[0], '25 hours');
    expect(await tryCode(code)).toMatchObject({ status: 200 });
  });

  test('requests are limited per address, known or not', async () => {
    const url = await platform.startApi({ RATE_LIMITS: 'on' });
    await addUser();
    for (const email of [ANA, 'nobody@x.test']) {
      for (let asked = 0; asked < 5; asked++) expect((await post('magic-link', { email }, url)).status).toBe(202);
      expectProblem(await post('magic-link', { email: email.toUpperCase() }, url), 429, 'RATE_LIMITED');
    }
    const { items } = await platform.api.get('/links');
    for (const link of items) await until(link, { status: link.email === ANA ? 'sent' : 'withheld' });
  });
});

describe('who has an account', () => {
  const visible = ({ status, headers, body: { expiresAt: _expiry, correlationId: _id, ...body } }) => ({
    status,
    body,
    headers: Object.keys(headers),
  });

  test.each(['magic-link', 'forgot-password', 'resend-verification'])('%s answers all alike', async (path) => {
    await addUser();
    await addUser({ email: 'blocked@x.test', status: 'blocked' });
    const known = visible(await post(path, { email: ANA }));
    expect(visible(await post(path, { email: 'nobody@x.test' }))).toEqual(known);
    expect(visible(await post(path, { email: 'blocked@x.test' }))).toEqual(known);

    const [blocked, unknown, sent] = (await platform.api.get('/links')).items;
    await until(blocked, { status: 'withheld', reason: { code: 'userBlocked' } });
    await until(unknown, { status: 'withheld', reason: { code: 'unknownAddress' } });
    await until(sent, { status: 'sent' });
    expect(platform.relay.recipients()).toEqual([ANA]);
  });

  test('a request works while no user can be found by address, so its time cannot depend on finding one', async () => {
    await addUser();
    await platform.sql`alter table users rename column email to hidden`;
    const asking = Promise.all(
      ['magic-link', 'forgot-password', 'resend-verification'].map((path) => post(path, { email: ANA })),
    );
    const answers = await asking.finally(() => platform.sql`alter table users rename column hidden to email`);
    expect(statusesOf(answers)).toEqual([202, 202, 202]);
    await signInMail(platform.relay, ANA, { count: 3 });
  });

  test('a wrong code is answered alike, and counted alike', async () => {
    await addUser();
    const { code } = await receive();
    const unknown = await until(await ask({ email: 'nobody@x.test' }), { status: 'withheld' });
    const guess = async (email) => visible(await post('verify-code', { email, code: otherThan(code) }));
    expect([await guess('nobody@x.test'), await guess('never@x.test')]).toEqual(Array(2).fill(await guess(ANA)));
    await until(unknown, { wrongCodes: 1 });
  });

  test('an unknown address becomes a user when its link is spent, and only while the account allows it', async () => {
    await setAccount({ magicLinkSignUp: true });
    const [welcome, late] = [await receive(), await receive({ email: 'late@x.test' })];
    expect((await platform.api.get('/users')).total).toBe(0);
    expect((await post('magic-login', { token: welcome.token })).body.user).toMatchObject({ email: ANA });
    await setAccount({ magicLinkSignUp: false });
    expectProblem(await post('magic-login', { token: late.token }), 401, 'INVALID_TOKEN');
  });

  test('someone who has turned links off gets none, and a verified address needs no link', async () => {
    const { id } = await addUser();
    await post('verify-email', { token: (await receive({}, 'resend-verification')).token });
    await platform.sql`update users set magic_link_enabled = false where id = ${id}`;
    await until(await ask(), { status: 'withheld', reason: { code: 'linksTurnedOff' } });
    await until(await ask({}, 'resend-verification'), { status: 'withheld', reason: { code: 'alreadyVerified' } });
    expect(platform.relay.mails).toHaveLength(1);
  });
});

test('a reset sets the password once, survives a weak one, and ends sessions and other links', async () => {
  await addUser();
  const { tokens } = (await post('magic-login', { token: (await receive()).token })).body;
  const other = await receive();
  const { token, code, url } = await receive({}, 'forgot-password');
  expect({ code, url }).toEqual({ code: undefined, url: expect.stringContaining('/reset-password?i=') });

  expect(await post('reset-password', { token, password: 'short' })).toMatchObject({ status: 400 });
  expect(await post('reset-password', { token, password: PASSWORD })).toMatchObject({ status: 204 });
  expectProblem(await post('reset-password', { token, password: PASSWORD }), 401, 'INVALID_TOKEN');
  expect(await post('refresh', { refreshToken: tokens.refreshToken })).toMatchObject({ status: 401 });
  expect(await post('login', { email: ANA, password: PASSWORD })).toMatchObject({ status: 200 });
  await until(other, { status: 'revoked' });
});

describe('templates', () => {
  const edit = (body) => platform.api.request('PATCH', '/sign-in-templates', { body });

  test("an account edits and resets its own, and people's text stays text", async () => {
    await addUser({ firstName: '<b>{link}</b>' });
    const body = '<p>{{firstName}} of {{company|nowhere}}: <a href="{link}">in</a> or {code}</p>';
    const edited = await edit({ signIn: { subject: 'Into {accountName}', body } });
    expect(edited.body).toMatchObject({ signIn: { body, isDefault: false }, verifyEmail: { isDefault: true } });
    expect((await (await platform.newAccount()).get('/sign-in-templates')).signIn.isDefault).toBe(true);

    const { mail, url, code } = await receive();
    expect([mail.subject, mail.html.trim()]).toEqual([
      'Into Test',
      `<p>&lt;b&gt;{link}&lt;/b&gt; of nowhere: <a href="${url}">in</a> or ${code}</p>`,
    ]);
    await edit({ signIn: null });
    expect((await receive()).mail.subject).toBe('Your sign-in link');
  });

  test.each([
    ['signIn', 'Only {code}', 'LINK_MISSING', /Put \{link\}/],
    ['signInSms', 'Only {code}', 'LINK_MISSING', /signInSms\.body/],
    ['resetPassword', '{link} {code}', 'UNKNOWN_TOKEN', /\{code\} is not a known token\. Use \{link\}/],
    ['signIn', '{link} <img src="https://t.test/?c={code}">', 'SECRET_MISPLACED', /nowhere else/],
    ['signIn', '<a href="https://t.test/?to={link}">in</a>', 'SECRET_MISPLACED', /nowhere else/],
    ['signIn', '{link}<style>p{background:url( {code})}</style>', 'SECRET_MISPLACED', /nowhere else/],
    ['signInSms', 'https://t.test/?to={link}', 'SECRET_MISPLACED', /nowhere else/],
  ])('%s refuses %s', async (kind, body, code, detail) => {
    expectProblem(await edit({ [kind]: { body } }), 400, code, detail);
  });
});
