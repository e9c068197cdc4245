import { decodeJwt } from 'jose';
import { ERROR_PAGE, expectLoginRefused, LANDING_PAGE, plainBrowser, usualSamlProvider } from '../support/broker.js';
import { expectException, kalturaCaller, kalturaPartner } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const idp = await usualSamlProvider();
let partner;
beforeEach(async () => (partner = await kalturaPartner(platform.api)));

const broker = (path) => `${platform.url}/kaltura/api/v1/${path}`;
const post = (path, body) => partner.post(path, body, 'KS');
const attempt = (path, body, caller = partner) => caller.request(path, body, 'KS');
const redirectOf = (path, body) =>
  plainBrowser(platform.url).send(broker(path), {
    method: 'POST',
    headers: { authorization: `KS ${partner.ks}`, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });

const samlBody = (changes = {}, config = {}) => ({
  name: 'Staff',
  description: 'All employees',
  providerType: 'okta',
  authStrategy: 'saml',
  isAdminProfile: false,
  createNewUser: true,
  createNewGroups: true,
  removeFromExistingGroups: false,
  userGroupsSyncAll: false,
  userIdAttribute: 'Core_User_Email',
  authStrategyConfig: {
    issuer: 'portal-production',
    entryPoint: 'https://idp.test/app/1/sso/saml',
    callbackUrl: broker('auth-manager/saml/ac'),
    logoutUrl: 'https://idp.test/app/1/slo/saml',
    logoutCallbackUrl: broker('auth-manager/saml/logout'),
    cert: 'MIIDnj...(the certificate)...',
    validateInResponseTo: false,
    digestAlgorithm: 'sha1',
    signatureAlgorithm: 'sha1',
    enableRequestSign: false,
    enableAssertsDecryption: false,
    disableRequestedAuthnContext: true,
    requestIdExpirationPeriodMs: 28_800_000,
    ...config,
  },
  userAttributeMappings: { firstName: 'Core_User_FirstName', lastName: 'Core_User_LastName', email: 'Core_User_Email' },
  userGroupMappings: {},
  ksPrivileges: '',
  syncDelayTimeoutMin: 5,
  ...changes,
});
const addProfile = (changes?, config?) => post('auth-profile/add', samlBody(changes, config));

async function subscribe(profiles, changes = {}) {
  const app = await partner.post('app-registry/add', { appCustomId: 'kmc', appType: 'kmc', appCustomName: 'Console' });
  const pages = { appLandingPage: LANDING_PAGE, appErrorPage: ERROR_PAGE };
  const body = { name: 'Portal', appGuid: app.id, authProfileIds: profiles.map(({ id }) => id), ...pages, ...changes };
  return post('app-subscription/add', body);
}

const tokenFor = ({ appGuid }, { id }) =>
  post('auth-manager/generateAuthBrokerToken', { appGuid, authProfileId: id, origURL: 'https://portal.test/agenda' });

describe('auth profiles', () => {
  test.each([
    [
      'azure',
      { isAdminProfile: false, createNewGroups: true, removeFromExistingGroups: false, userGroupsSyncAll: false },
    ],
    ['okta', {}],
  ])('ref §5.2b: adds an OpenID Connect profile for %s, and keeps its secret', async (providerType, flags) => {
    const config = {
      clientId: 'YOUR_CLIENT_ID',
      authorizationURL: 'https://YOUR_ORG.idp.test/v1/authorize',
      tokenURL: 'https://YOUR_ORG.idp.test/v1/token',
      callbackUrl: 'https://broker.test/api/v1/auth-manager/oidc/ac',
      scope: 'openid profile email',
      userInfoURL: 'https://YOUR_ORG.idp.test/v1/userinfo',
      issuer: 'https://YOUR_ORG.idp.test',
    };
    const fields = {
      name: 'Contractors',
      description: 'By OIDC',
      providerType,
      authStrategy: 'oauth2',
      createNewUser: true,
      userIdAttribute: 'email',
      userAttributeMappings: { firstName: 'given_name', lastName: 'family_name', email: 'email' },
      userGroupMappings: {},
      ksPrivileges: '',
      ...flags,
    };
    const added = await post('auth-profile/add', {
      ...fields,
      authStrategyConfig: { ...config, clientSecret: 'hush' },
    });
    expect(added).toMatchObject({ ...fields, authStrategyConfig: config, objectType: 'AuthProfile', version: 0 });
    expect(JSON.stringify([added, await post('auth-profile/list', {})])).not.toContain('hush');
    expect((await attempt('auth-profile/generatePvKeys', { id: added.id })).status).toBe(400);
  });

  test('ref §5.3 to §5.7: adds, gets, lists, updates and deletes a SAML profile', async () => {
    const added = await addProfile();
    const { id } = added;
    const generated = { partnerId: partner.partnerId, status: 'enabled', version: 0, objectType: 'AuthProfile' };
    expect(added).toMatchObject({ ...samlBody(), ...generated, createdAt: expect.stringMatching(/^\d{4}-.*Z$/) });
    expect(await post('auth-profile/get', { id })).toEqual(added);
    const page = { filter: {}, pager: { offset: 0, limit: 25 } };
    expect(await post('auth-profile/list', page)).toEqual({ objects: [added], totalCount: 1 });

    const updated = await post('auth-profile/update', { id, name: 'Renamed', createNewUser: true });
    expect(updated).toEqual({ ...added, name: 'Renamed', version: 1, updatedAt: expect.any(String) });
    expect(await post('auth-profile/update', updated)).toMatchObject({ name: 'Renamed', version: 2 });
    await post('auth-profile/delete', { id });
    const gone = await attempt('auth-profile/get', { id });
    expect(gone.status).toBe(200);
    expectException(gone.body, 'OBJECT_NOT_FOUND');
  });

  test('ref §5.8 and §11: generates keys, whose public half is in the metadata', async () => {
    const { id } = await addProfile({}, { enableRequestSign: true });
    const answer = await post('auth-profile/generatePvKeys', { id });
    expect(JSON.stringify(answer)).not.toContain('PRIVATE');
    const metadata = await (await fetch(broker(`auth-manager/saml/metadata/${partner.partnerId}/${id}`))).text();
    expect(metadata).toMatch(/EntityDescriptor[^>]*entityID="portal-production"/);
    expect(metadata).toContain(broker('auth-manager/saml/ac'));
    expect(metadata.replace(/\s/g, '')).toContain(answer.publicKey.replace(/-----[A-Z ]+-----|\s/g, ''));
  });

  test('ref §12.1: adds a profile per provider, each with few fields', async () => {
    const { authStrategyConfig, userAttributeMappings } = samlBody({}, { callbackUrl: 'https://broker.test/saml/ac' });
    const shared = {
      authStrategy: 'saml',
      createNewUser: true,
      authStrategyConfig,
      userAttributeMappings,
      userGroupMappings: {},
    };
    const emailClaim = 'http://schemas.xmlsoap.org/ws/2005/05/identity/claims/emailaddress';
    for (const profile of [
      { ...shared, name: 'Employees', providerType: 'azure', userIdAttribute: emailClaim },
      { ...shared, name: 'Contractors', providerType: 'okta', userIdAttribute: 'Core_User_Email' },
    ])
      expect(await post('auth-profile/add', profile)).toMatchObject({ ...profile, id: expect.any(String) });
    expect((await post('auth-profile/list', {})).totalCount).toBe(2);
  });

  test('ref §5.5: the filters tell profiles apart', async () => {
    const azure = await addProfile({ providerType: 'azure', disableRequestedAuthnContext: false });
    const okta = await addProfile({ status: 'disabled' });
    expect(azure.authStrategyConfig).toMatchObject({
      disableRequestedAuthnContext: false,
      issuer: 'portal-production',
    });
    const idsFor = async (filter) => (await post('auth-profile/list', { filter })).objects.map(({ id }) => id);
    expect(await idsFor({ providerType: 'azure' })).toEqual([azure.id]);
    expect(await idsFor({ status: 'disabled' })).toEqual([okta.id]);
    expect(await idsFor({ authStrategy: 'oauth2' })).toEqual([]);
  });

  test.each([
    [{ userGroupMappings: undefined }, 'USER_GROUPS_SYNC_ALL_FALSE_AND_GROUPS_MISSING'],
    [{ authStrategy: 'ldap' }, 'INVALID_AUTH_STRATEGY'],
    [{ providerType: 'acme' }, 'INVALID_PROVIDER_TYPE'],
    [{ authStrategyConfig: { entrypoints: 'x' } }, 'UNKNOWN_PARAMETER'],
  ])('ref §14: refuses %j', async (changes, code) => {
    const { status, body } = await attempt('auth-profile/add', samlBody(changes));
    expect(status).toBe(400);
    expectException(body, code);
  });

  test('is for admin sessions alone', async () => {
    for (const caller of [await partner.asUser('ana'), await partner.asWidget()])
      for (const path of ['auth-profile/list', 'app-subscription/list'])
        expect((await attempt(path, {}, caller)).status).toBe(403);
    expectException((await attempt('auth-profile/list', {}, partner.nobody)).body, 'INVALID_KS');
  });
});

test('ref §8.2 to §8.6: adds, gets, lists, updates and deletes a subscription', async () => {
  const profile = await addProfile();
  const added = await subscribe([profile], { redirectMethod: 'HTTP-POST', ksPrivileges: 'kmslogin' });
  const { id, appGuid } = added;
  expect(added).toMatchObject({
    objectType: 'AppSubscription',
    partnerId: partner.partnerId,
    authProfileIds: [profile.id],
    status: 'enabled',
    version: 0,
    ksPrivileges: 'kmslogin',
    permissionListStatus: 'none',
  });
  expect(await post('app-subscription/get', { id })).toEqual(added);
  for (const filter of [{}, { appGuid }])
    expect(await post('app-subscription/list', { filter, pager: { offset: 0, limit: 25 } })).toEqual({
      objects: [added],
      totalCount: 1,
    });
  expect((await post('app-subscription/list', { filter: { appGuid: id } })).totalCount).toBe(0);
  const changes = { appLandingPage: 'https://portal.test/sso-redirect', redirectMethod: 'HTTP-GET' };
  expect(await post('app-subscription/update', { id, ...changes })).toMatchObject({ ...changes, appGuid, version: 1 });
  await post('app-subscription/delete', { id });
  expectException((await attempt('app-subscription/get', { id })).body, 'OBJECT_NOT_FOUND');
  expect((await attempt('app-subscription/add', { ...added, appGuid: undefined })).status).toBe(400);
});

describe('logins', () => {
  const realProfile = (config = {}) =>
    addProfile(
      { userIdAttribute: 'NameID', userAttributeMappings: {} },
      { entryPoint: idp.entryPoint, cert: idp.certificate, ...config },
    );

  test('ref §9.2 to §9.4: lands with a KS and a JWT, and the KS ends with the sign-in', async () => {
    const profile = await realProfile();
    const token = await tokenFor(await subscribe([profile], { ksPrivileges: 'kmslogin,_t:2' }), profile);
    const started = await redirectOf('auth-manager/login', { token });
    expect([typeof token, started.status, started.location]).toEqual([
      'string',
      302,
      expect.stringContaining(idp.entryPoint),
    ]);

    const browser = plainBrowser(platform.url);
    const { action, fields } = await browser.post(broker('auth-manager/saml/ac'), await idp.respond(started.location));
    const { email } = decodeJwt(fields.jwt);
    const user = kalturaCaller(platform.url, fields.ks);
    expect(action).toBe(LANDING_PAGE);
    expect(await user.call('session.get')).toMatchObject({
      sessionType: 0,
      userId: email,
      privileges: expect.stringContaining('kmslogin'),
    });

    await browser.post('/api/v1/sso/logout', { refreshToken: fields.refreshToken });
    expectException(await user.attempt('session.get'), 'INVALID_KS', /sign-in that has ended/);
  });

  test('a browser posts the token with no KS', async () => {
    const profile = await realProfile();
    const token = await tokenFor(await subscribe([profile], { redirectMethod: 'HTTP-GET' }), profile);
    const browser = plainBrowser(platform.url);
    const { location } = await browser.post(broker('auth-manager/login'), { token });
    const { fields } = await browser.post(broker('auth-manager/saml/ac'), await idp.respond(location));
    expect(Object.keys(fields).toSorted()).toEqual(['accessToken', 'jwt', 'ks', 'origURL']);
  });

  test('a placeholder certificate signs nobody in, and the trace says so', async () => {
    const profile = await realProfile({ cert: 'MIIDnj...' });
    const { location } = await redirectOf('auth-manager/login', {
      token: await tokenFor(await subscribe([profile]), profile),
    });
    const answer = await plainBrowser(platform.url).post(broker('auth-manager/saml/ac'), await idp.respond(location));
    await expectLoginRefused(platform.api, answer, 'PLACEHOLDER_CERTIFICATE', /placeholder/);
  });

  test('ref §10, §12.2 and §12.4: picks the profile by id, address or organization', async () => {
    const azure = await addProfile({ emailDomains: ['example.com'] }, { entryPoint: 'https://azure.test/sso' });
    const okta = await addProfile({ organizationIds: ['org-acme'] }, { entryPoint: 'https://okta.test/sso' });
    const subscription = await subscribe([azure, okta], { ksPrivileges: 'kmslogin' });
    const hostOf = async (path, body) => new URL((await redirectOf(path, body)).location).host;
    expect(await hostOf('auth-manager/login', { token: await tokenFor(subscription, azure) })).toBe('azure.test');
    expect(await hostOf('auth-manager/login', { token: await tokenFor(subscription, okta) })).toBe('okta.test');
    const clues = { appType: 'kmc', email: 'user@example.com' };
    expect(await hostOf('spa-proxy/login', clues)).toBe('azure.test');
    expect(await hostOf('spa-proxy/login', { ...clues, organizationId: 'org-acme' })).toBe('okta.test');
    await expect(tokenFor(subscription, await addProfile())).rejects.toThrow('NOT_SUBSCRIBED');
  });
});
