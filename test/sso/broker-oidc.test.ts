import tls from 'node:tls';
import { decodeJwt, UnsecuredJWT } from 'jose';
import { enrol } from '../support/authenticator.js';
import { connectApp, expectLoginRefused, oidcLogin, oidcProfileOf } from '../support/broker.js';
import { describeWithBrowser, withPage } from '../support/browser.js';
import { httpClient } from '../support/http-client.js';
import { idTokenSigner } from '../support/id-tokens.js';
import { loopbackCertificate } from '../support/loopback-certificate.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { startOidcProvider } from '../support/oidc-provider.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false, settings: { ALLOW_PRIVATE_TARGETS: '127.0.0.1,localhost' } });
const KIM = 'kim@example.test';
const accounts = {
  kim: { email: KIM, email_verified: true, given_name: 'Kim', family_name: 'Berg', realm: { roles: ['Ops', 'Sales'] } },
  doubted: { email: KIM, email_verified: false },
  doubtedInWords: { email: KIM, email_verified: 'false' },
  overage: { email: 'max@example.test', hasgroups: true },
};
const ours = (path) => `${platform.url}/api/v1/sso/${path}`;
let idp;
let app;

beforeAll(async () => {
  const client = {
    redirect_uris: [ours('oidc/callback'), ours('oauth2/callback')],
    post_logout_redirect_uris: [ours('oidc/logout')],
  };
  // On another site than Callboard, as a real one is.
  idp = await startOidcProvider({ accounts, client, host: 'localhost' });
  app = await startLoopbackHttp(() => ({ headers: { 'content-type': 'text/html' }, body: '<h1>The app</h1>' }));
});
afterAll(() => Promise.all([idp.close(), app.close()]));

const connect = (profile?, subscription?) => connectApp(platform.api, oidcProfileOf(idp, profile), subscription);
const userIn = ({ fields }) => platform.api.get(`/users/${decodeJwt(fields.jwt).sub}`);
const expectRefused = async (login, code, why?) => expectLoginRefused(platform.api, await login, code, why);
const lastTrace = async () => (await platform.api.get('/sso/logins')).items[0];

describe('a login by OpenID Connect', () => {
  test('works from the discovery URL alone, and from endpoints that are typed in', async () => {
    const expected = { email: KIM, externalId: KIM, fullName: 'Kim Berg' };
    expect(await userIn(await oidcLogin(await connect(), idp, 'kim'))).toMatchObject(expected);
    const authStrategyConfig = { authorizationURL: idp.authorizationUrl, tokenURL: idp.tokenUrl };
    const typed = await connect({ discoveryUrl: undefined, authStrategyConfig });
    expect(await userIn(await oidcLogin(typed, idp, 'kim'))).toMatchObject(expected);
  });

  test('follows the subject when the address changes', async () => {
    const connected = await connect();
    idp.accounts.lee = { email: 'lee@example.test' };
    const { id } = await userIn(await oidcLogin(connected, idp, 'lee'));
    idp.accounts.lee = { email: 'lee.dahl@example.test' };
    expect(await userIn(await oidcLogin(connected, idp, 'lee'))).toMatchObject({ id, email: 'lee.dahl@example.test' });
  });

  test.each(['doubted', 'doubtedInWords'])('does not link by an address that is %s', async (login) => {
    const connected = await connect();
    await platform.api.post('/users', { email: KIM, externalId: KIM });
    await expectRefused(oidcLogin(connected, idp, login), 'ADDRESS_NOT_VERIFIED');
  });

  test("whoever came first with an unverified address loses the user to the address's owner", async () => {
    const connected = await connect({ userIdAttribute: 'sub' });
    const stranger = await oidcLogin(connected, idp, 'doubted');
    const made = await userIn(stranger);
    expect(made).toMatchObject({ emailVerifiedAt: null, externalId: null });
    expect((await userIn(await oidcLogin(connected, idp, 'kim'))).id).toBe(made.id);
    expect((await httpClient(platform.url, stranger.fields.accessToken).request('GET', '/auth/me')).status).toBe(401);
    await expectRefused(oidcLogin(connected, idp, 'doubted'), 'ADDRESS_NOT_VERIFIED');
  });

  test('tells the admin why the provider refused', async () => {
    await expectRefused(oidcLogin(await connect(), idp, 'nobody'), 'PROVIDER_REFUSED', /access_denied/);
    const wrongSecret = await connect({ authStrategyConfig: { clientSecret: 'wrong' } });
    await expectRefused(oidcLogin(wrongSecret, idp, 'kim'), 'CODE_REFUSED', /invalid_client/);
    const wrongIssuer = await connect({ authStrategyConfig: { issuer: 'https://other.test' } });
    await expectRefused(oidcLogin(wrongIssuer, idp, 'kim'), 'WRONG_ISSUER');
  });

  test('reads groups from a claim inside another, and asks for no sync past the limit of Entra', async () => {
    await oidcLogin(await connect({ userGroupsSyncAll: true, groupsAttribute: 'realm.roles' }), idp, 'kim');
    expect(JSON.stringify(await lastTrace())).toMatch(/named 2 groups.*group-sync\//);
    await oidcLogin(await connect({ userGroupsSyncAll: true, removeFromExistingGroups: true }), idp, 'overage');
    expectNoSync(await lastTrace());
  });
});

function expectNoSync({ status, workflow, steps }) {
  expect({ status, workflow }).toEqual({ status: 'succeeded', workflow: null });
  expect(steps).toContainEqual(
    expect.objectContaining({ level: 'warning', message: expect.stringMatching(/too many/) }),
  );
}

test('a plain OAuth 2.0 provider needs no ID token, and its pointer to the groups removes nobody', async () => {
  const person = { id: 583_231, mail: KIM, _claim_names: { groups: 'src1' } };
  const plain = await startLoopbackHttp(({ path }) => ({ body: path === '/token' ? { access_token: 'abc' } : person }));
  const authStrategyConfig = {
    authorizationURL: `${plain.url}/authorize`,
    tokenURL: `${plain.url}/token`,
    userInfoURL: `${plain.url}/user`,
    scope: 'read:user',
  };
  const fields = { discoveryUrl: undefined, authStrategyConfig, userIdAttribute: 'id', removeFromExistingGroups: true };
  const signIn = (url) => ({
    method: 'GET',
    url: ours(`oauth2/callback?code=c&session_state=x&state=${new URL(url).searchParams.get('state')}`),
  });
  try {
    const connected = await connect({ ...fields, userAttributeMappings: { email: 'mail' } });
    expect(await userIn(await oidcLogin(connected, { signIn }, ''))).toMatchObject({
      email: KIM,
      externalId: '583231',
    });
    expectNoSync(await lastTrace());
  } finally {
    await plain.close();
  }
});

describe('a profile with neither issuer nor keys, whose token endpoint is https,', () => {
  const signer = idTokenSigner();
  let endpoint;
  let idToken;

  beforeAll(async () => {
    const certificate = await loopbackCertificate();
    const { connect: connectTls } = tls;
    jest.spyOn(tls, 'connect').mockImplementation((options: any) => connectTls({ ...options, ca: certificate.cert }));
    const answer = ({ path }) => ({ body: path === '/keys' ? signer.jwks : { access_token: 'a', id_token: idToken } });
    endpoint = await startLoopbackHttp(answer, certificate);
  });
  afterAll(async () => {
    jest.restoreAllMocks();
    await endpoint.close();
  });

  async function logInWith(issue, more = {}) {
    const addresses = { authorizationURL: `${endpoint.url}/authorize`, tokenURL: `${endpoint.url}/token` };
    async function signIn(url) {
      const { nonce, state } = Object.fromEntries(new URL(url).searchParams);
      idToken = await issue({ iss: endpoint.url, aud: idp.clientId, sub: 'kim', email: KIM, nonce });
      return { method: 'GET', url: ours(`oidc/callback?code=c&state=${state}`) };
    }
    const connected = await connect({ discoveryUrl: undefined, authStrategyConfig: { ...addresses, ...more } });
    return oidcLogin(connected, { signIn }, '');
  }
  const signed = (claims) => signer.sign(claims);
  const warnings = async () => (await lastTrace()).steps.flatMap((it) => (it.level === 'warning' ? it.message : []));

  test('takes its word, and the trace says so until there are keys', async () => {
    expect((await userIn(await logInWith(signed))).email).toBe(KIM);
    expect(await warnings()).toEqual([expect.stringMatching(/signature and issuer were not checked/)]);
    expect((await userIn(await logInWith(signed, { jwksURL: `${endpoint.url}/keys` }))).email).toBe(KIM);
    expect(await warnings()).toEqual([]);
  });

  test('still refuses a token with no signature', async () => {
    const unsigned = (claims) => new UnsecuredJWT(claims).setExpirationTime('1h').encode();
    await expectRefused(logInWith(unsigned), 'ID_TOKEN_UNSIGNED');
  });
});

describeWithBrowser('in a real browser', () => {
  async function signInAtProvider(page) {
    await page.getByLabel('Login').fill('kim');
    await page.getByRole('button', { name: 'Continue' }).click();
  }
  async function landedAt(page) {
    await page.getByRole('heading', { name: 'The app' }).waitFor();
    const { method, body, query } = app.requests.findLast(({ path }) => path === '/landing');
    return { method, fields: method === 'POST' ? Object.fromEntries(new URLSearchParams(body)) : query };
  }

  test.each([
    ['a redirect', {}],
    ["the provider's POST from another site", { responseMode: 'form_post' }],
    ['a posted code and ID token', { responseType: 'code id_token' }],
  ])('OpenID Connect lands by POST after %s', async (_how, authStrategyConfig) => {
    const connected = await connect({ authStrategyConfig }, { appLandingPage: `${app.url}/landing` });
    const { method, fields } = await withPage(async (page) => {
      await page.goto((await connected.loginToken('/agenda?q=a%26b')).loginUrl);
      await signInAtProvider(page);
      return landedAt(page);
    });
    expect([method, fields.origURL]).toEqual(['POST', '/agenda?q=a%26b']);
    expect((await httpClient(platform.url, fields.accessToken).get('/auth/me')).fullName).toBe('Kim Berg');
  });

  test('plain OAuth 2.0 lands by GET, with the person from userinfo alone', async () => {
    // This provider has no userinfo without OpenID Connect, so its ID token is taken out on the way.
    const tokenEndpoint = await startLoopbackHttp(async ({ body }) => {
      const answer = await fetch(idp.tokenUrl, { method: 'POST', body: new URLSearchParams(body) });
      return { body: { ...(await answer.json()), id_token: undefined } };
    });
    const authStrategyConfig = {
      authorizationURL: idp.authorizationUrl,
      tokenURL: `${tokenEndpoint.url}/token`,
      userInfoURL: idp.userInfoUrl,
      callbackUrl: ours('oauth2/callback'),
    };
    const landing = { appLandingPage: `${app.url}/landing`, redirectMethod: 'HTTP-GET' };
    const connected = await connect({ discoveryUrl: undefined, authStrategyConfig }, landing);
    const landed = await withPage(async (page) => {
      await page.goto((await connected.loginToken()).loginUrl);
      await signInAtProvider(page);
      return landedAt(page);
    }).finally(() => tokenEndpoint.close());
    expect([landed.method, (await userIn(landed)).email]).toEqual(['GET', KIM]);
    expect((await lastTrace()).claimNames).not.toContain('nonce');
  });

  test("Callboard's own pages sign in through a profile, ask for the second factor, and sign out at both ends", async () => {
    const { recoveryCodes } = await enrol(await signUp(platform, KIM, []));
    await connect({ emailDomains: ['example.test'] }, { appLandingPage: `${platform.url}/signed-in` });
    await withPage(async (page) => {
      const discover = async (email) => {
        await page.getByLabel('Email address').fill(email);
        await page.getByRole('button', { name: 'Continue' }).click();
      };
      await page.goto(`${platform.url}/login?account=${platform.api.accountId}`);
      await page.getByRole('link', { name: 'Use single sign-on' }).click();
      await discover('kim@elsewhere.test');
      expect(await page.getByRole('alert').textContent()).toMatch('not set up');
      await discover(KIM);
      await signInAtProvider(page);
      await page.getByLabel('Code').fill(recoveryCodes[0]);
      await page.getByRole('button', { name: 'Sign in' }).click();
      await page.getByRole('heading', { name: 'You are signed in' }).waitFor();

      await page.getByRole('button', { name: 'Sign out' }).click();
      await page.waitForURL(`${idp.logoutUrl}?**`);
      await page.getByRole('button', { name: 'Sign out' }).click();
      expect(await page.getByRole('status').textContent()).toBe('You are signed out.');
      await page.getByRole('link', { name: 'Use single sign-on' }).click();
      await discover(KIM);
      await page.getByLabel('Login').waitFor();
    });
  });
});
