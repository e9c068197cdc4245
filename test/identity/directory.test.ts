import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });

describe('accounts', () => {
  test('the default account creates others, which start empty and cannot create more', async () => {
    const operator = await platform.clientFor(platform.defaultAccountId);
    await operator.post('/users', { email: 'ana@x.test' });
    const created = await operator.post('/accounts', { name: 'Summit' });
    const tenant = httpClient(platform.url, created.apiKey);
    expect(await tenant.patch('/accounts/current', { name: 'Renamed' })).toMatchObject({
      id: created.id,
      name: 'Renamed',
      isDefault: false,
    });
    expect((await tenant.get('/users')).total).toBe(0);
    expectProblem(await tenant.request('POST', '/accounts', { body: { name: 'More' } }), 403, 'NOT_DEFAULT_ACCOUNT');
    expectProblem(await operator.request('GET', `/accounts/${created.id}`), 404, 'NOT_FOUND');
    expectProblem(
      await operator.request('GET', '/users', { headers: { 'x-account': String(created.id) } }),
      403,
      'WRONG_ACCOUNT',
    );
  });
});

describe('API keys', () => {
  test('a secret is shown once, stored as a hash, and dead when revoked', async () => {
    const { api } = platform;
    const { id, secret } = await api.post('/api-keys', { name: 'Reader', scopes: ['users:read'] });
    const reader = httpClient(platform.url, secret);
    expect((await reader.request('GET', '/users')).status).toBe(200);
    expect(JSON.stringify([await api.get('/api-keys'), await platform.sql`select * from api_keys`])).not.toContain(
      secret,
    );

    await api.delete(`/api-keys/${id}`);
    expectProblem(await reader.request('GET', '/users'), 401, 'INVALID_CREDENTIALS');
    expect((await api.get('/api-keys?usable=false')).items).toMatchObject([{ id, revokedAt: expect.any(String) }]);
  });

  test('a key can neither grant nor revoke more than it holds, nor outlive itself', async () => {
    const expiresAt = '2100-01-01T00:00:00.000Z';
    const admin = (await platform.api.get('/api-keys')).items[0];
    const limited = httpClient(
      platform.url,
      (await platform.api.post('/api-keys', { name: 'Keys', scopes: ['apiKeys:write'], expiresAt })).secret,
    );
    expectProblem(
      await limited.request('POST', '/api-keys', { body: { name: 'More', scopes: ['*'] } }),
      403,
      'SCOPE_NOT_HELD',
    );
    expectProblem(await limited.request('DELETE', `/api-keys/${admin.id}`), 403, 'SCOPE_NOT_HELD');
    expect(await limited.post('/api-keys', { name: 'Same', scopes: ['apiKeys:write'] })).toMatchObject({ expiresAt });
  });

  test('an expired key is refused', async () => {
    const { id, secret } = await platform.api.post('/api-keys', { name: 'Old', scopes: ['*'] });
    await platform.sql`update api_keys set expires_at = now() - interval '1 second' where id = ${id}`;
    expectProblem(await httpClient(platform.url, secret).request('GET', '/users'), 401, 'INVALID_CREDENTIALS');
  });
});

describe('users', () => {
  test('an address is unique whatever its case', async () => {
    expect((await platform.api.post('/users', { email: ' Ana@X.test ' })).email).toBe('ana@x.test');
    expectProblem(
      await platform.api.request('POST', '/users', { body: { email: 'ANA@x.test' } }),
      409,
      'ALREADY_EXISTS',
    );
  });

  test('a change touches only what it names, and null clears', async () => {
    const { api } = platform;
    const user = await api.post('/users', {
      email: 'a@x.test',
      firstName: 'Ana',
      lastName: 'Berg',
      city: 'Oslo',
      dateOfBirth: '1990-02-01',
      attributes: { a: '123', b: 2 },
    });
    expect(
      await api.patch(`/users/${user.id}`, { lastName: 'Lund', city: null, attributes: { b: null, c: true } }),
    ).toEqual({
      ...user,
      lastName: 'Lund',
      fullName: 'Ana Lund',
      city: null,
      attributes: { a: '123', c: true },
      updatedAt: expect.any(String),
    });
  });

  test('an opt-out follows a new address, and only an update lifts it', async () => {
    const { api } = platform;
    const { id } = await api.post('/users', { email: 'a@x.test', optedOut: true });
    expect((await api.patch(`/users/${id}`, { email: 'b@x.test' })).optedOut).toBe(true);
    expect((await api.patch(`/users/${id}`, { optedOut: false })).optedOut).toBe(false);
    expect((await api.post('/users', { email: 'a@x.test', optedOut: false })).optedOut).toBe(true);
  });
});

test('groups have members, and names that are unique whatever their case', async () => {
  const { api } = platform;
  const group = await api.post('/groups', { name: 'Ärzte' });
  expectProblem(await api.request('POST', '/groups', { body: { name: 'ärzte' } }), 409, 'ALREADY_EXISTS');
  const [ana] = await Promise.all(['ana@x.test', 'bo@x.test'].map((email) => api.post('/users', { email })));
  const members = `/groups/${group.id}/members`;
  expectProblem(
    await api.request('POST', members, { body: { userIds: [ana.id, 'who@x.test'] } }),
    400,
    'UNKNOWN_USER',
    /userIds\.1/,
  );
  expect((await api.post(members, { userIds: [ana.id, 'ana@x.test', 'BO@x.test'] })).memberCount).toBe(2);

  await api.delete(`${members}/${ana.id}`);
  expect((await api.get(`/users?groupId=${group.id}`)).items).toMatchObject([{ email: 'bo@x.test' }]);
  await api.delete(`/groups/${group.id}`);
  expect((await api.get('/users')).total).toBe(2);
});

test('an app is found by its custom id, and a disabled one takes no templates', async () => {
  const { api } = platform;
  const app = await api.post('/apps', { name: 'Summit', customId: 'e1' });
  expectProblem(await api.request('POST', '/apps', { body: { name: 'Again', customId: 'e1' } }), 409, 'ALREADY_EXISTS');
  expect((await api.get('/apps?customId=e0,e1')).items).toEqual([app]);
  await api.post('/apps', { name: 'Other' });
  expect((await api.get(`/apps?id=${app.id}`)).items).toEqual([app]);
  await api.patch(`/apps/${app.id}`, { status: 'disabled' });
  const body = { name: 'x', subject: 'x', body: 'x', appGuid: app.id };
  expectProblem(await api.request('POST', '/email-templates', { body }), 400, 'APP_DISABLED');
});

describe('names', () => {
  const emailsOf = async (query) => (await platform.api.get(`/users?sort=email&${query}`)).items.map((it) => it.email);

  test('a user is known by id or address, or else by an externalId that nobody shares', async () => {
    const { api } = platform;
    const ana = await api.post('/users', { email: 'ana@x.test', externalId: 'a,1' });
    await api.post('/users', { email: 'ben@x.test', externalId: 'ana@x.test' });
    for (const email of ['c@x.test', 'd@x.test']) await api.post('/users', { email, externalId: 'twin' });
    await (await platform.newAccount()).post('/users', { email: 'far@x.test', externalId: 'a,1' });
    for (const name of [ana.id, 'ANA@x.test', 'ana@x.test', 'a,1'])
      expect(await emailsOf(`knownAs=${name}`)).toEqual(['ana@x.test']);
    expect(await emailsOf('knownAs=twin&knownAs=ben@x.test&knownAs=nobody')).toEqual(['ben@x.test']);
  });

  test('distinctNames lets only one of several users at once take a name', async () => {
    const create = (body) => platform.api.request('POST', '/users?distinctNames=true', { body });
    const answers = await Promise.all(
      [1, 2, 3, 4].map((n) => create({ email: `${n}@x.test`, externalId: 'e@x.test' })),
    );
    expect(answers.map(({ status }) => status).toSorted()).toEqual([201, 409, 409, 409]);
    expectProblem(await create({ email: 'e@x.test' }), 409, 'ALREADY_EXISTS', /e@x.test/);
  });

  test('users are found by how a name or an address starts, where % is no wildcard', async () => {
    await platform.api.post('/users', { email: 'ana@x.test', firstName: 'Ana', lastName: 'Berg', screenName: '%ab' });
    await platform.api.post('/users', {
      email: 'diana@y.test',
      firstName: 'Diana',
      lastName: 'Lindberg',
      screenName: 'd',
    });
    const starts = ['emailStartsWith=AN', 'firstNameStartsWith=an', 'lastNameStartsWith=b', 'screenNameStartsWith=%25'];
    for (const query of [...starts, 'emailContains=@x.']) expect(await emailsOf(query)).toEqual(['ana@x.test']);
  });

  test('groups are found by their whole name, and memberships by group and by user', async () => {
    const { api } = platform;
    const staff = await api.post('/groups', { name: 'Staff', displayName: 'All staff' });
    const former = await api.post('/groups', { name: 'Former staff' });
    await api.post('/users', { email: 'ana@x.test', externalId: 'ana' });
    await api.post('/users', { email: 'ben@x.test' });
    await api.post(`/groups/${staff.id}/members`, { userIds: ['ana@x.test', 'ben@x.test'] });
    await api.post(`/groups/${former.id}/members`, { userIds: ['ana@x.test'] });
    expect((await api.get('/groups?knownAs=STAFF')).items).toMatchObject([{ displayName: 'All staff' }]);
    expect((await api.get('/memberships?userId=ana')).items).toMatchObject([
      { groupId: former.id },
      { groupId: staff.id },
    ]);
    expect((await api.get(`/memberships?groupId=${former.id}`)).items).toMatchObject([{ email: 'ana@x.test' }]);
    expect((await (await platform.newAccount()).get(`/memberships?groupId=${staff.id}`)).total).toBe(0);
  });
});
