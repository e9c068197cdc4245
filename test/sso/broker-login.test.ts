import { createLocalJWKSet, decodeJwt, jwtVerify } from 'jose';
import {
  connectApp,
  expectLoginRefused,
  LANDING_PAGE,
  plainBrowser,
  samlLogin,
  samlProfileOf,
  usualSamlProvider,
} from '../support/broker.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const idp = await usualSamlProvider();
const CALLBACK = '/api/v1/sso/saml/callback';

const connect = (profile?, subscription?) => connectApp(platform.api, samlProfileOf(idp, profile), subscription);
const newBrowser = () => plainBrowser(platform.url);
const me = (token) => httpClient(platform.url, token).request('GET', '/auth/me');

async function begun(connected, browser = newBrowser()) {
  const { location } = await browser.get((await connected.loginToken()).loginUrl);
  return { browser, location, form: await idp.respond(location) };
}

test("a login that begins under another host name moves to PUBLIC_URL's before it sets its cookie", async () => {
  const { loginUrl } = await (await connect()).loginToken();
  const elsewhere = { redirect: 'manual', headers: { 'x-forwarded-host': 'localhost' } } as const;
  const moved = await fetch(loginUrl, elsewhere);
  expect(moved.headers.getSetCookie()).toEqual([]);
  expect(moved.headers.get('location')).toMatch(`${platform.url}/api/v1/sso/login?`);

  const begunThere = await fetch(moved.headers.get('location') ?? '', elsewhere);
  expect(begunThere.headers.get('location')).toContain('SAMLRequest=');
  expect(begunThere.headers.getSetCookie()).toHaveLength(1);
});

describe('landing', () => {
  test('posts a session, and a JWT that our keys verify and that is no access token', async () => {
    const connected = await connect({ privileges: 'kmslogin' });
    const browser = newBrowser();
    const origURL = 'https://portal.test/runs?cursor=k%2B9&q=a%26b';
    const { action, fields } = await samlLogin(connected, idp, { origURL }, browser);
    expect({ action, origURL: fields.origURL }).toEqual({ action: LANDING_PAGE, origURL });

    const user = (await me(fields.accessToken)).body;
    expect(user).toMatchObject({ email: 'kim@example.test', isEmailVerified: true, accountId: platform.api.accountId });
    const keys = createLocalJWKSet(await (await fetch(`${platform.url}/.well-known/jwks.json`)).json());
    const { payload } = await jwtVerify(fields.jwt, keys, { issuer: platform.url, audience: connected.app.id });
    expect(payload).toMatchObject({ sub: user.id, email: user.email, origURL, privileges: 'kmslogin' });
    expect(Number(payload.exp) - Number(payload.iat)).toBe(300);
    expectProblem(await me(fields.jwt), 401, 'INVALID_TOKEN');

    await httpClient(platform.url, undefined).post('/auth/refresh', { refreshToken: fields.refreshToken });
    expect([...browser.cookies.keys()]).toEqual(['callboard_browser']);
  });

  test("by GET keeps the page's own query, and leaves out the refresh token", async () => {
    const appLandingPage = 'https://portal.test/in?a=b%20c#top';
    const { location, fields } = await samlLogin(
      await connect({}, { appLandingPage, redirectMethod: 'HTTP-GET' }),
      idp,
    );
    expect(location).toMatch(/^https:\/\/portal.test\/in\?a=b%20c&accessToken=[^&]+&jwt=[^&]+#top$/);
    expect((await me(fields.accessToken)).status).toBe(200);
  });

  test("on Callboard's own origin sets the cookies, and puts no token in the URL", async () => {
    const own = { appLandingPage: `${platform.url}/signed-in`, appErrorPage: `${platform.url}/login` };
    const connected = await connect({}, own);
    const browser = newBrowser();
    expect((await samlLogin(connected, idp, {}, browser)).location).toBe(own.appLandingPage);
    expect((await browser.get('/signed-in')).text).toContain('kim@example.test');
    expect((await samlLogin(connected, idp, { origURL: '/docs?a=%2B' })).location).toBe('/docs?a=%2B');

    const refused = await samlLogin(connected, idp, { sign: [] });
    const [trace] = (await platform.api.get('/sso/logins?status=failed')).items;
    expect(refused).toMatchObject({ status: 401, text: expect.stringMatching(`ASSERTION_UNSIGNED.*${trace.id}`) });
    expect(refused.text).not.toContain(trace.error.message);
  });

  test("a subscription's privileges stand for the profile's, and restrict the session", async () => {
    const connected = await connect({ privileges: 'kmslogin' }, { privileges: 'actionslimit:1' });
    const { accessToken } = (await samlLogin(connected, idp)).fields;
    expect((await me(accessToken)).status).toBe(200);
    expectProblem(await me(accessToken), 401, 'ACTIONS_LIMIT_REACHED');

    await platform.api.patch(`/app-subscriptions/${connected.subscription.id}`, { privileges: '' });
    expect(decodeJwt((await samlLogin(connected, idp)).fields.accessToken).privileges).toBe('kmslogin');
  });
});

describe('the login token', () => {
  test('begins a login by GET, by a form and by JSON', async () => {
    const { token, loginUrl } = await (await connect()).loginToken();
    const json = { method: 'POST', body: JSON.stringify({ token }), headers: { 'content-type': 'application/json' } };
    for (const start of [
      (browser) => browser.get(loginUrl),
      (browser) => browser.post('/api/v1/sso/login', { token }),
      (browser) => browser.send('/api/v1/sso/login', json),
    ]) {
      const browser = newBrowser();
      const { status, location } = await start(browser);
      expect([status, location.split('?')[0]]).toEqual([302, idp.entryPoint]);
      expect((await browser.post(CALLBACK, await idp.respond(location))).action).toBe(LANDING_PAGE);
    }
  });

  test('lasts an hour', async () => {
    const connected = await connect();
    async function madeMinutesAgo(minutes) {
      const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() - minutes * 60_000);
      const { token } = await connected.loginToken().finally(() => clock.mockRestore());
      return newBrowser().post('/api/v1/sso/login', { token });
    }
    expect((await madeMinutesAgo(59)).location).toMatch(idp.entryPoint);
    expectProblem(await madeMinutesAgo(60), 401, 'LOGIN_TOKEN_EXPIRED', /start again/);
  });

  test('is refused when it is altered, or is something else that we sealed', async () => {
    const connected = await connect();
    await begun(connected);
    const [{ sealed_content: sealed }] = await platform.sql`
      select sealed_content from sso_login_states where sealed_content is not null`;
    const { token } = await connected.loginToken();
    for (const wrong of [`${token.slice(0, 20)}x${token.slice(20)}`, sealed, 'nonsense'])
      expectProblem(await newBrowser().post('/api/v1/sso/login', { token: wrong }), 401, 'INVALID_LOGIN_TOKEN');
  });

  test("is only for a profile that the app is subscribed to, and a destination that is the app's", async () => {
    const [{ app, profile }, other] = [await connect(), await connect()];
    const ask = (changes, api = platform.api) =>
      api.request('POST', '/sso/login-tokens', { body: { appGuid: app.id, authProfileId: profile.id, ...changes } });
    expectProblem(await ask({ authProfileId: other.profile.id }), 400, 'NOT_SUBSCRIBED');
    expectProblem(await ask({}, await platform.newAccount()), 400, 'NOT_SUBSCRIBED');
    for (const origURL of ['https://elsewhere.test/', '//elsewhere.test', 'javascript:alert(1)'])
      expectProblem(await ask({ origURL }), 400, 'RETURN_TO_NOT_ALLOWED');
    await platform.api.patch('/accounts/current', { settings: { returnToAllowList: ['https://elsewhere.test'] } });
    expect((await ask({ origURL: 'https://elsewhere.test/' })).status).toBe(200);
  });

  test.each([
    ['auth-profiles', 'profile', 'AUTH_PROFILE_DISABLED'],
    ['app-subscriptions', 'subscription', 'SUBSCRIPTION_DISABLED'],
    ['apps', 'app', 'APP_DISABLED'],
  ])('disabling one of the %s stops logins at every stage', async (collection, what, code) => {
    const connected = await connect();
    const { loginUrl } = await connected.loginToken();
    const { browser, form } = await begun(connected);
    await platform.api.patch(`/${collection}/${connected[what].id}`, { status: 'disabled' });
    await expect(connected.loginToken()).rejects.toThrow(code);
    await expectLoginRefused(platform.api, await newBrowser().get(loginUrl), code);
    await expectLoginRefused(platform.api, await browser.post(CALLBACK, form), code);
  });
});

describe('the state', () => {
  test('must be there, and be one of ours', async () => {
    const { browser, form } = await begun(await connect());
    expectProblem(await browser.post(CALLBACK, { SAMLResponse: form.SAMLResponse }), 401, 'MISSING_STATE');
    expectProblem(await browser.post(CALLBACK, { ...form, RelayState: 'made-up' }), 401, 'UNKNOWN_STATE');
    expectProblem(await browser.get('/api/v1/sso/oidc/callback?code=a'), 401, 'MISSING_STATE');
    expectProblem(await browser.get(`/api/v1/sso/oidc/callback?code=a&state=${form.RelayState}`), 401, 'UNKNOWN_STATE');
    expect((await platform.api.get('/users')).total).toBe(0);
  });

  test('works once among many answers at once, and the trace keeps the outcome', async () => {
    const { browser, location } = await begun(await connect());
    const forms = await Promise.all(Array.from({ length: 8 }, () => idp.respond(location)));
    const answers = await Promise.all(forms.map((form) => browser.post(CALLBACK, form)));
    expect(answers.map(({ fields }) => fields.error ?? 'in').toSorted()).toEqual([
      ...Array(7).fill('STATE_REUSED'),
      'in',
    ]);
    const [trace] = (await platform.api.get('/sso/logins')).items;
    expect(trace.status).toBe('succeeded');
    expect(trace.steps).toContainEqual(expect.objectContaining({ level: 'warning' }));
  });

  test('lapses after requestIdExpirationPeriodMs', async () => {
    const { browser, form } = await begun(await connect({ authStrategyConfig: { requestIdExpirationPeriodMs: 1 } }));
    expect((await platform.api.get('/sso/logins?status=expired')).items).toMatchObject([{ status: 'expired' }]);
    await expectLoginRefused(platform.api, await browser.post(CALLBACK, form), 'STATE_EXPIRED', /ExpirationPeriod/);
  });

  test('holds only in the browser that began the login, which a cross-site POST gets to show', async () => {
    const connected = await connect();
    const { browser, form } = await begun(connected);
    const withoutCookies = await newBrowser().post(CALLBACK, form);
    expect((await browser.post(withoutCookies.action, withoutCookies.fields)).action).toBe(LANDING_PAGE);

    const victim = newBrowser();
    const planted = await victim.post(CALLBACK, (await begun(connected)).form);
    await expectLoginRefused(platform.api, await victim.post(planted.action, planted.fields), 'OTHER_BROWSER');
    const busy = (await begun(connected)).browser;
    await expectLoginRefused(platform.api, await busy.post(CALLBACK, (await begun(connected)).form), 'OTHER_BROWSER');
  });

  test("is not bound where the app's server begins the login, which nobody else can", async () => {
    const { token } = await (await connect()).loginToken();
    const answerTo = async (key) => {
      const { location } = await newBrowser().post('/api/v1/sso/login', { token }, { authorization: `Bearer ${key}` });
      return newBrowser().post(CALLBACK, { ...(await idp.respond(location)), callboardPostedAgain: 'true' });
    };
    expect((await answerTo(platform.api.apiKey)).action).toBe(LANDING_PAGE);
    const weak = await platform.api.post('/api-keys', { name: 'Weak', scopes: ['apps:read'] });
    for (const key of [weak.secret, (await platform.newAccount()).apiKey])
      await expectLoginRefused(platform.api, await answerTo(key), 'OTHER_BROWSER');
  });

  test("is always bound where it leads to Callboard's own cookies", async () => {
    const { token } = await (await connect({}, { appLandingPage: `${platform.url}/signed-in` })).loginToken();
    const authorization = `Bearer ${platform.api.apiKey}`;
    const { location } = await newBrowser().post('/api/v1/sso/login', { token }, { authorization });
    expect(location).toMatch(`${platform.url}/api/v1/sso/login?token=`);
  });

  test('is good on another API process', async () => {
    const { browser, form } = await begun(await connect());
    const other = plainBrowser(await platform.startApi());
    for (const [name, value] of browser.cookies) other.cookies.set(name, value);
    expect((await other.post(CALLBACK, form)).action).toBe(LANDING_PAGE);
  });
});

describe('discovery', () => {
  const discover = (clues) =>
    newBrowser().post('/api/v1/sso/discover', { account: platform.api.accountId, appType: 'portal', ...clues });
  const hostOf = async (clues) => new URL((await discover(clues)).location).host;
  const profileAt = (host, fields) =>
    samlProfileOf(idp, { authStrategyConfig: { entryPoint: `https://${host}/sso` }, ...fields });

  test('picks by profile, then organization, then domain, and last one that lists nothing', async () => {
    const { api } = platform;
    const { profile, subscription } = await connectApp(
      api,
      profileAt('staff.test', { emailDomains: ['@Bücher.test'] }),
    );
    const partner = await api.post('/auth-profiles', profileAt('partner.test', { organizationIds: ['org-acme'] }));
    const subscribe = (...more) =>
      api.patch(`/app-subscriptions/${subscription.id}`, { authProfileIds: [profile.id, partner.id, ...more] });
    await subscribe();
    expect(await hostOf({ email: ' Kim@BÜCHER.test', organizationId: '' })).toBe('staff.test');
    expect(await hostOf({ email: 'kim@bücher.test', organizationId: 'org-acme' })).toBe('partner.test');
    expect(await hostOf({ email: 'kim@bücher.test', authProfileId: partner.id })).toBe('partner.test');
    for (const clues of [{ email: 'kim@other.test' }, { organizationId: 'org-x' }, { appType: 'kmc' }, { appType: '' }])
      expectProblem(await discover(clues), 404, 'NO_AUTH_PROFILE');
    expectProblem(await discover({}), 409, 'SEVERAL_AUTH_PROFILES');

    await subscribe((await api.post('/auth-profiles', profileAt('rest.test', {}))).id);
    expect(await hostOf({ email: 'kim@other.test' })).toBe('rest.test');
    await api.patch(`/auth-profiles/${partner.id}`, { status: 'disabled' });
    expectProblem(await discover({ authProfileId: partner.id }), 404, 'NO_AUTH_PROFILE');
  });

  test("works by GET, and from the app's server in its own account", async () => {
    await connect();
    const query = `account=${platform.api.accountId}&appType=portal&email=kim@example.test`;
    expect((await newBrowser().get(`/api/v1/sso/discover?${query}`)).location).toMatch(idp.entryPoint);
    expectProblem(await discover({ origURL: 'https://elsewhere.test/' }), 400, 'RETURN_TO_NOT_ALLOWED');

    const clues = { appType: 'portal', email: 'kim@example.test' };
    const authorization = `Bearer ${platform.api.apiKey}`;
    const { location } = await newBrowser().post('/api/v1/sso/discover', clues, { authorization });
    expect((await newBrowser().post(CALLBACK, await idp.respond(location))).action).toBe(LANDING_PAGE);
  });
});
