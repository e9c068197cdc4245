import fc from 'fast-check';
import { checkReturnTo } from '../../domain/identity/return-to.js';
import { createConference } from '../support/conference.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
const statusOf = async (client, method, path, body?) => (await client.request(method, path, { body })).status;

test('the built-in roles are listed beside custom ones, and cannot be changed', async () => {
  const { api } = platform;
  await api.post('/roles', { name: 'mailer', permissions: ['messages:write'] });
  const first = await api.get('/roles?pageSize=4');
  const names = [...first.items, ...(await api.get(`/roles?cursor=${first.nextCursor}`)).items].map(
    (role) => role.name,
  );
  expect(names).toEqual(['admin', 'contributor', 'editor', 'mailer', 'moderator', 'organizer', 'reviewer', 'user']);
  expectProblem(await api.request('PATCH', '/roles/user', { body: { permissions: ['*'] } }), 409, 'BUILT_IN_ROLE');
  expectProblem(
    await api.request('POST', '/roles', { body: { name: 'admin', permissions: [] } }),
    409,
    'ALREADY_EXISTS',
  );
});

test('a role holds from its grant to its removal, at once and on every process', async () => {
  const { api } = platform;
  const ana = httpClient(await platform.startApi(), (await signUp(platform, 'ana@x.test', [])).accessToken);
  await api.post('/roles', { name: 'reader', permissions: ['users:read'] });
  expectProblem(await ana.request('GET', '/users'), 403, 'FORBIDDEN');

  const grant = await api.post('/role-grants', { userId: 'ana@x.test', role: 'reader' });
  expect(await statusOf(ana, 'GET', '/users')).toBe(200);
  expect(await ana.get('/auth/me')).toMatchObject({
    roles: ['reader', 'user'],
    primaryRole: 'reader',
    permissions: ['users:read'],
  });
  await api.patch('/roles/reader', { permissions: ['groups:read'] });
  expect([await statusOf(ana, 'GET', '/users'), await statusOf(ana, 'GET', '/groups')]).toEqual([403, 200]);
  await api.delete(`/role-grants/${grant.id}`);
  expect(await statusOf(ana, 'GET', '/groups')).toBe(403);
});

test('a deleted role takes its grants along, so a new one of that name gives nobody anything', async () => {
  const { api } = platform;
  await api.post('/roles', { name: 'temp', permissions: [] });
  const ana = await signUp(platform, 'ana@x.test', ['temp']);
  await api.delete('/roles/temp');
  await api.post('/roles', { name: 'temp', permissions: ['*'] });
  expect((await ana.get('/auth/me')).permissions).toEqual([]);
});

test('a role does nothing for someone who has not proved their mailbox', async () => {
  const stranger = await signUp(platform, 'boss@x.test');
  await platform.api.post('/role-grants', { userId: 'boss@x.test', role: 'admin' });
  expectProblem(await stranger.request('GET', '/users'), 403, 'EMAIL_NOT_VERIFIED');
  expectProblem(await stranger.request('GET', '/auth/me/export'), 403, 'EMAIL_NOT_VERIFIED');
});

test('a role for one group holds there and nowhere else', async () => {
  const { api } = platform;
  const [hers, other] = [await api.post('/groups', { name: 'Hers' }), await api.post('/groups', { name: 'Other' })];
  const ana = await signUp(platform, 'ana@x.test', []);
  await api.post('/role-grants', { userId: ana.id, role: 'organizer', target: { type: 'group', id: 'hers' } });
  const conference = await createConference(api);
  await api.post('/role-grants', { userId: ana.id, role: 'admin', target: { type: 'conference', id: conference.id } });
  expect([
    await statusOf(ana, 'PATCH', `/groups/${hers.id}`, { name: 'Renamed' }),
    await statusOf(ana, 'PATCH', `/groups/${other.id}`, {}),
    await statusOf(ana, 'GET', '/groups'),
    await statusOf(ana, 'GET', `/users/${hers.id}`),
    await statusOf(ana, 'PATCH', `/groups/${conference.id}`, {}),
  ]).toEqual([200, 403, 403, 403, 403]);
});

test('nobody grants, revokes, defines or takes over more than they hold', async () => {
  const { api } = platform;
  await api.post('/roles', {
    name: 'clerk',
    permissions: ['roles:write', 'users:write', 'apiKeys:write', 'apps:read', 'talks:review'],
  });
  const [clerk, boss, plain] = [
    await signUp(platform, 'clerk@x.test', ['clerk']),
    await signUp(platform, 'boss@x.test', ['admin']),
    await signUp(platform, 'plain@x.test', []),
  ];
  const [bossGrant] = (await api.get('/role-grants?role=admin')).items;
  for (const [method, path, body] of [
    ['POST', '/role-grants', { userId: clerk.id, role: 'admin' }],
    [
      'POST',
      '/role-grants',
      {
        userId: clerk.id,
        role: 'editor',
        target: { type: 'category', id: String((await api.post('/categories', { name: 'Talks' })).id) },
      },
    ],
    ['DELETE', `/role-grants/${bossGrant.id}`],
    ['POST', '/roles', { name: 'more', permissions: ['audit:read'] }],
    ['PATCH', '/roles/clerk', { permissions: ['*'] }],
    ['POST', '/api-keys', { name: 'More', scopes: ['*'] }],
    ['PATCH', `/users/${boss.id}`, { email: 'clerk2@x.test' }],
    ['PATCH', `/users/${boss.id}`, { phone: '+12025550143' }],
    ['DELETE', `/users/${boss.id}`],
    ['DELETE', `/users/${boss.id}/second-factor`],
  ]) {
    expectProblem(await clerk.request(method, path, { body }), 403, 'SCOPE_NOT_HELD');
  }
  expect(await statusOf(clerk, 'POST', '/role-grants', { userId: plain.id, role: 'reviewer' })).toBe(201);
  expect(await statusOf(clerk, 'PATCH', `/users/${plain.id}`, { status: 'blocked' })).toBe(200);
});

test('an import never sets the phone that sign-in links go to', async () => {
  await platform.startWorker();
  const { id } = await platform.api.upload('/imports', 'email,phone\nboss@x.test,+12025550143');
  await platform.api.until(`/imports/${id}`, { status: 'completed' });
  expect((await platform.api.get('/users')).items).toMatchObject([
    { phone: null, attributes: { phone: '+12025550143' } },
  ]);
});

test('an accepted returnTo never leads a browser off the allow-list', () => {
  const pieces = fc.constantFrom(
    '/',
    '\\',
    '\t',
    '.',
    '..',
    '%2e',
    '@',
    ':',
    '?',
    '#',
    'https://',
    'app.test',
    'evil.test',
    '/ok',
    'x',
  );
  const accepts = (returnTo) => {
    try {
      checkReturnTo(returnTo, { returnToAllowList: ['https://app.test/ok'] }, 'https://us.test');
      return true;
    } catch {
      return false;
    }
  };
  expect(
    ['/runs?q=a%26b', 'https://app.test/ok/1', 'https://app.test/okay', '//evil.test', 'javascript:x'].map(accepts),
  ).toEqual([true, true, false, false, false]);
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 7 }), (parts) => {
      const returnTo = parts.join('');
      return (
        !accepts(returnTo) ||
        /^https:\/\/(us\.test\/|app\.test\/ok($|[/?#]))/.test(new URL(returnTo, 'https://us.test/login').href)
      );
    }),
    { numRuns: 5000 },
  );
});
