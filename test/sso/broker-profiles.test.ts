import { X509Certificate } from 'node:crypto';
import { connectApp, expectLoginRefused, LANDING_PAGE, samlLogin, samlProfileOf } from '../support/broker.js';
import { enrol } from '../support/authenticator.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { startLoopbackHttp } from '../support/loopback-http.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { bare, metadataOf, samlProvider } from '../support/saml-provider.js';

const platform = usePlatform({ worker: false });
const [idp, renewed] = [await samlProvider(), await samlProvider()];

const create = (body, api = platform.api) => api.request('POST', '/auth-profiles', { body });
const change = ({ id }, body, api = platform.api) => api.request('PATCH', `/auth-profiles/${id}`, { body });
const faultsOf = ({ body }) => body.errors.map(({ field, rule }) => `${field} ${rule}`);

const OAUTH = {
  name: 'Contractors',
  description: 'Through OpenID Connect',
  providerType: 'azure',
  authStrategy: 'oauth2',
  isAdminProfile: false,
  createNewUser: true,
  createNewGroups: true,
  removeFromExistingGroups: false,
  userGroupsSyncAll: false,
  userIdAttribute: 'email',
  authStrategyConfig: {
    clientId: 'portal',
    clientSecret: 'a-secret-of-the-client',
    authorizationURL: 'https://idp.test/authorize',
    tokenURL: 'https://idp.test/token',
    callbackUrl: 'https://sso.test/api/v1/sso/oidc/callback',
    scope: 'openid profile email groups',
    userInfoURL: 'https://graph.test/userinfo',
    issuer: 'https://idp.test/v2.0',
    responseType: 'code',
  },
  userAttributeMappings: { firstName: 'given_name', lastName: 'family_name', email: 'email' },
  userGroupMappings: {},
  privileges: '',
};

const without = (fields) => ({ ...samlProfileOf(idp), authStrategyConfig: undefined, ...fields });

describe('an auth profile', () => {
  test('has safe defaults, addresses from PUBLIC_URL, and shows its certificate', async () => {
    const profile = (await create(samlProfileOf(idp, { authStrategyConfig: { cert: bare(idp.certificate) } }))).body;
    const { fingerprint256: fingerprint, validTo } = new X509Certificate(idp.certificate);
    expect(profile).toMatchObject({
      version: 1,
      status: 'enabled',
      isAdminProfile: false,
      certificates: [{ fingerprint, expiresAt: new Date(validTo).toISOString() }],
      authStrategyConfig: {
        issuer: profile.spMetadataUrl,
        callbackUrl: `${platform.url}/api/v1/sso/saml/callback`,
        validateInResponseTo: true,
        signatureAlgorithm: 'sha256',
        digestAlgorithm: 'sha256',
        disableRequestedAuthnContext: true,
        requestIdExpirationPeriodMs: 28_800_000,
      },
    });
    expect(await (await fetch(profile.spMetadataUrl)).text()).toContain(`entityID="${profile.spMetadataUrl}"`);
  });

  test('keeps every SAML field, changes only those that are named, and resets one with null', async () => {
    const authStrategyConfig = {
      issuer: 'portal-production',
      callbackUrl: 'https://sso.test/callback',
      logoutCallbackUrl: 'https://sso.test/logout',
      validateInResponseTo: false,
      digestAlgorithm: 'sha1',
      signatureAlgorithm: 'sha1',
      enableRequestSign: false,
      enableAssertsDecryption: false,
      disableRequestedAuthnContext: false,
      requestIdExpirationPeriodMs: 60_000,
    };
    const profile = (await create(samlProfileOf(idp, { authStrategyConfig, syncDelayTimeoutMin: 5 }))).body;
    expect((await change(profile, { name: 'Renamed' })).body).toMatchObject({
      name: 'Renamed',
      version: 2,
      syncDelayTimeoutMin: 5,
      authStrategyConfig,
    });
    const reset = (await change(profile, { authStrategyConfig: { signatureAlgorithm: null, logoutUrl: '' } })).body;
    expect(reset).toMatchObject({
      version: 3,
      authStrategyConfig: { ...authStrategyConfig, signatureAlgorithm: 'sha256' },
    });
    expect(reset.authStrategyConfig.logoutUrl).toBeUndefined();
  });

  test('never shows or plainly stores a secret, nor sends one to a new server', async () => {
    const { clientSecret, ...shown } = OAUTH.authStrategyConfig;
    const profile = (await create(OAUTH)).body;
    expect(profile).toMatchObject({ ...OAUTH, authStrategyConfig: shown, privileges: null });
    await platform.api.post(`/auth-profiles/${(await create(samlProfileOf(idp))).body.id}/keys`);
    const rows = await platform.sql`select * from auth_profiles`;
    const everything = JSON.stringify([rows, await platform.api.get('/auth-profiles'), platform.logs]);
    expect(everything).not.toMatch(new RegExp(`${clientSecret}|PRIVATE KEY`));

    const moveTo = (tokenURL, more = {}) => change(profile, { authStrategyConfig: { tokenURL, ...more } });
    expect((await moveTo('https://idp.test/v2/token')).status).toBe(200);
    expectProblem(await moveTo('https://elsewhere.test/token'), 400, 'CLIENT_SECRET_REQUIRED', /again/);
    expect((await moveTo('https://elsewhere.test/token', { clientSecret: 'another' })).status).toBe(200);
  });

  test('gets keys when it is asked to, or needs them, and lists them in its metadata', async () => {
    const signing = (await create(samlProfileOf(idp, { authStrategyConfig: { enableRequestSign: true } }))).body;
    const { spCertificate, version } = await platform.api.post(`/auth-profiles/${signing.id}/keys`);
    expect([version, spCertificate.fingerprint === signing.spCertificate.fingerprint]).toEqual([2, false]);
    expect(bare(await (await fetch(signing.spMetadataUrl)).text())).toContain(bare(spCertificate.pem));
    const oauth = (await create(OAUTH)).body;
    expectProblem(await platform.api.request('POST', `/auth-profiles/${oauth.id}/keys`), 409, 'WRONG_STRATEGY');
  });

  test('names each fault of its input', async () => {
    const saml = async (fields) => faultsOf(await create(samlProfileOf(idp, fields)));
    const config = (authStrategyConfig) => saml({ authStrategyConfig });
    expect(await saml({ authStrategy: 'ldap', providerType: 'x' })).toEqual([
      'providerType oneOf',
      'authStrategy oneOf',
    ]);
    expect(await saml({ privileges: 'actionslimit:many', emailDomains: ['a b'] })).toHaveLength(2);
    expect(await saml({ userAttributeMappings: { phone: 'mobile' } })).toEqual(['userAttributeMappings.phone format']);
    expect(await config({ cert: 'MIIDnj…' })).toEqual(['authStrategyConfig.cert format']);
    expect(await config({ cert: undefined })).toEqual(['authStrategyConfig.cert required']);
    expect(await config({ entryPoint: 'http://idp.test/sso' })).toEqual(['authStrategyConfig.entryPoint format']);
    expect(await config({ clientId: 'portal' })).toEqual(['authStrategyConfig.clientId unknownField']);

    const code = 'USER_GROUPS_SYNC_ALL_FALSE_AND_GROUPS_MISSING';
    expectProblem(await create({ ...OAUTH, userGroupMappings: undefined }), 400, code);
    const all = (await create({ ...OAUTH, userGroupMappings: undefined, userGroupsSyncAll: true })).body;
    expectProblem(await change(all, { userGroupsSyncAll: false }), 400, code);
  });

  test('can change its strategy, and is found by its filters', async () => {
    const [saml] = [(await create(samlProfileOf(idp))).body, await create({ ...OAUTH, status: 'disabled' })];
    const names = async (query) =>
      (await platform.api.get(`/auth-profiles?sort=name&${query}`)).items.map((it) => it.name);
    expect(await names('providerType=azure')).toEqual(['Contractors']);
    expect(await names('authStrategy=saml')).toEqual(['Staff']);
    expect(await names('status=disabled')).toEqual(['Contractors']);
    const { authStrategy, authStrategyConfig } = OAUTH;
    expect((await change(saml, { authStrategy, authStrategyConfig })).body.certificates).toEqual([]);
    expect(await names('authStrategy=oauth2')).toEqual(['Contractors', 'Staff']);
  });

  test('is made once for one Idempotency-Key', async () => {
    const send = () =>
      platform.api.request('POST', '/auth-profiles', { body: OAUTH, headers: { 'idempotency-key': 'k' } });
    expect((await send()).body.id).toBe((await send()).body.id);
    expect((await platform.api.get('/auth-profiles')).total).toBe(1);
  });

  test.each(['deleted', 'disabled'])('drops its waiting group syncs when it is %s', async (fate) => {
    const { api, sql } = platform;
    const connected = await connectApp(api, samlProfileOf(idp, { userGroupsSyncAll: true, syncDelayTimeoutMin: 60 }));
    const path = `/auth-profiles/${connected.profile.id}`;
    const waiting = () => sql`select id from group_syncs where account_id = ${api.accountId}`;
    await samlLogin(connected, idp, { attributes: { groups: 'Ops' } });
    expectProblem(await api.request('DELETE', path), 409, 'AUTH_PROFILE_IN_USE', new RegExp(connected.subscription.id));
    await api.delete(`/app-subscriptions/${connected.subscription.id}`);
    expect(await waiting()).toHaveLength(1);
    await (fate === 'deleted' ? api.delete(path) : api.patch(path, { status: 'disabled' }));
    expect(await waiting()).toHaveLength(0);
  });
});

describe("set-up from the provider's metadata", () => {
  test('carries a profile through a rollover', async () => {
    const connected = await connectApp(platform.api, without({ metadataXml: `\uFEFF${metadataOf(idp)}\r\n` }));
    const outcomes = async () => {
      const answers = [await samlLogin(connected, idp), await samlLogin(connected, renewed)];
      return answers.map(({ fields }) => fields.error ?? 'in');
    };
    expect(await outcomes()).toEqual(['in', 'BAD_SIGNATURE']);
    expect((await change(connected.profile, { metadataXml: metadataOf(idp, renewed) })).body.certificates).toHaveLength(
      2,
    );
    expect(await outcomes()).toEqual(['in', 'in']);
    await change(connected.profile, { metadataXml: metadataOf(renewed) });
    expect(await outcomes()).toEqual(['BAD_SIGNATURE', 'in']);
    await expectLoginRefused(platform.api, await samlLogin(connected, renewed, { issuer: 'other' }), 'WRONG_ISSUER');
  });

  test('fetches it through the outbound guard, in any Unicode', async () => {
    const server = await startLoopbackHttp(({ path }) =>
      path === '/metadata' ? { body: Buffer.from(`\uFEFF${metadataOf(idp)}`, 'utf16le') } : { status: 404 },
    );
    try {
      const body = without({ metadataUrl: `${server.url}/metadata` });
      expect((await samlLogin(await connectApp(platform.api, body), idp)).action).toBe(LANDING_PAGE);
      expectProblem(await create(without({ metadataUrl: `${server.url}/gone` })), 400, 'DOWNLOAD_FAILED', /404/);
      const guarded = httpClient(await platform.startApi({ ALLOW_PRIVATE_TARGETS: '' }), platform.api.apiKey);
      expectProblem(await create(body, guarded), 400, 'PRIVATE_TARGET');
      expect(server.requests).toHaveLength(2);
    } finally {
      await server.close();
    }
  });

  test.each([
    ['Windows line ends', (xml) => xml.replaceAll('><', '>\r\n<').replace(/[\w+/]{64}/g, '$&&#13;\n')],
    ['the line that a browser shows above it', (xml) => xml.replace(/<\?.*?>/, 'This XML file has no style.\n')],
    ['space round its entityID', (xml) => xml.replace(/entityID="([^"]*)"/, 'entityID=" $1 "')],
  ])('reads it with %s', async (_, saved) => {
    const connected = await connectApp(platform.api, without({ metadataXml: saved(metadataOf(idp)) }));
    expect((await samlLogin(connected, idp)).action).toBe(LANDING_PAGE);
  });

  test.each([
    ['', /is empty/],
    ['<!DOCTYPE html><html><body>&copy; Sign in<br></body></html>', /is a web page/],
    [metadataOf(idp).replaceAll('IDPSSO', 'SPSSO'), /a service provider's/],
    [metadataOf(idp).replace(/ entityID="[^"]*"/, ''), /no entityID/],
  ])('names what it was given instead (%#)', async (metadataXml, why) => {
    expectProblem(await create(without({ metadataXml })), 400, 'INVALID_METADATA', why);
  });

  test('moves to another provider only when that is named', async () => {
    const profile = (await create(samlProfileOf(idp))).body;
    const metadataXml = metadataOf(renewed).replace(idp.entityId, 'urn:new');
    expectProblem(await change(profile, { metadataXml }), 400, 'INVALID_METADATA', /as idpIssuer: urn:new/);
    expect((await change(profile, { metadataXml, authStrategyConfig: { idpIssuer: 'urn:new' } })).status).toBe(200);
  });

  test('says what is wrong with it, and lets given fields stand', async () => {
    expectProblem(await create(without({ metadataXml: '<html>' })), 400, 'INVALID_METADATA');
    expectProblem(await create({ ...OAUTH, metadataXml: metadataOf(idp) }), 400, 'WRONG_STRATEGY');
    const metadataXml = metadataOf(idp, renewed, await samlProvider());
    expectProblem(await create(without({ metadataXml })), 400, 'INVALID_METADATA', /3 signing certificates/);
    const authStrategyConfig = { cert: idp.certificate, entryPoint: 'https://proxy.test/sso' };
    expect((await create(without({ metadataXml, authStrategyConfig }))).body).toMatchObject({
      certificates: [{ fingerprint: new X509Certificate(idp.certificate).fingerprint256 }],
      authStrategyConfig: { entryPoint: 'https://proxy.test/sso', idpIssuer: idp.entityId },
    });
  });
});

describe('an app subscription', () => {
  test('has defaults, a version and filters, and goes with its app', async () => {
    const { api } = platform;
    const [{ subscription, app }, other] = [await connectApp(api, OAUTH), await connectApp(api, OAUTH)];
    const defaults = { redirectMethod: 'HTTP-POST', permissionListStatus: 'none', userGroupsSyncAll: null, version: 1 };
    expect(subscription).toMatchObject(defaults);
    const changes = { status: 'disabled', userGroupsSyncAll: false };
    expect(await api.patch(`/app-subscriptions/${subscription.id}`, changes)).toMatchObject({ ...changes, version: 2 });
    const ids = async (query) => (await api.get(`/app-subscriptions?${query}`)).items.map(({ id }) => id);
    expect(await ids(`appGuid=${app.id}`)).toEqual([subscription.id]);
    expect(await ids('status=enabled')).toEqual([other.subscription.id]);
    expect(await ids(`authProfileId=${other.profile.id}`)).toEqual([other.subscription.id]);
    await api.delete(`/apps/${app.id}`);
    expect(await ids('')).toEqual([other.subscription.id]);
  });

  test('needs an enabled app and profiles of its own account, each pair once', async () => {
    const { api } = platform;
    const [own, foreign] = [await connectApp(api, OAUTH), await connectApp(await platform.newAccount(), OAUTH)];
    const { name, appGuid, authProfileIds, appLandingPage, appErrorPage } = own.subscription;
    const subscribe = (changes) =>
      api.request('POST', '/app-subscriptions', {
        body: { name, appGuid, authProfileIds, appLandingPage, appErrorPage, ...changes },
      });
    expectProblem(await subscribe({}), 409, 'ALREADY_EXISTS');
    expectProblem(await subscribe({ appGuid: foreign.app.id }), 400, 'UNKNOWN_APP');
    expectProblem(await subscribe({ authProfileIds: [foreign.profile.id] }), 400, 'UNKNOWN_AUTH_PROFILE');
    expectProblem(await subscribe({ appLandingPage: 'javascript:alert(1)' }), 400, 'VALIDATION_FAILED', /https/);
    await api.patch(`/apps/${appGuid}`, { status: 'disabled' });
    expectProblem(await subscribe({}), 400, 'APP_DISABLED');
  });
});

describe('who may write', () => {
  test('whatever leads to an admin needs every permission', async () => {
    const { api } = platform;
    const weak = httpClient(api.url, (await api.post('/api-keys', { name: 'SSO', scopes: ['sso:write'] })).secret);
    const [forAdmins, ordinary] = [
      await connectApp(api, { ...OAUTH, isAdminProfile: true }),
      await connectApp(api, OAUTH),
    ];
    const admin = await signUp(platform, 'boss@example.test', ['admin']);
    const attempts = [
      ['POST', '/auth-profiles', { ...OAUTH, isAdminProfile: true }],
      ['PATCH', `/auth-profiles/${ordinary.profile.id}`, { isAdminProfile: true }],
      ['PATCH', `/auth-profiles/${forAdmins.profile.id}`, { isAdminProfile: false }],
      ['POST', `/auth-profiles/${forAdmins.profile.id}/keys`],
      ['DELETE', `/auth-profiles/${forAdmins.profile.id}`],
      ['PUT', `/auth-profiles/${ordinary.profile.id}/users/${admin.id}`, { subject: 'me' }],
      ['PATCH', `/app-subscriptions/${forAdmins.subscription.id}`, { appLandingPage: 'https://mine.test/' }],
      ['PATCH', `/app-subscriptions/${ordinary.subscription.id}`, { authProfileIds: [forAdmins.profile.id] }],
      ['DELETE', `/app-subscriptions/${forAdmins.subscription.id}`],
    ] as const;
    for (const [method, path, body] of attempts)
      expectProblem(await weak.request(method, path, { body }), 403, 'SCOPE_NOT_HELD');
    expect((await change(ordinary.profile, { name: 'Mine' }, weak)).status).toBe(200);
  });

  test('a second factor must have been proved lately', async () => {
    const admin = await signUp(platform, 'boss@example.test', ['admin']);
    await enrol(admin);
    expect((await create(OAUTH, admin)).status).toBe(201);
    await platform.sql`update sessions set second_factor_at = null where user_id = ${admin.id}`;
    expectProblem(await create(OAUTH, admin), 403, 'SECOND_FACTOR_REQUIRED');
  });
});
