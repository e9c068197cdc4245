import { httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { addresses, startSend } from '../support/sending.js';

const platform = usePlatform();

test("an entity's events tell its story in order, with no address in them", async () => {
  const { api } = platform;
  const message = await startSend(api, addresses(2));
  await api.until(message.path, { status: 'completed' });
  expect((await api.get(`/events?entityId=${message.id}&sort=createdAt`)).items).toMatchObject([
    { type: 'bulkMessage.created' },
    { type: 'bulkMessage.audienceFrozen', data: { total: 2 } },
    { type: 'bulkMessage.completed', data: { counts: { processed: 2 } } },
  ]);
  expect(JSON.stringify(await api.get('/audit-log'))).not.toContain('@x.test');
});

test('the audit log says who changed what, and a refused change leaves no event', async () => {
  const { api } = platform;
  const [key] = (await api.get('/api-keys')).items;
  const request = { body: { name: 'Once' }, headers: { 'x-correlation-id': 'job-7' } };
  const { body: group } = await api.request('POST', '/groups', request);
  await api.request('POST', '/groups', request);
  expect((await api.get('/audit-log?correlationId=job-7')).items).toMatchObject([
    { type: 'group.created', entityId: group.id, actorType: 'apiKey', actorId: key.id, ip: '127.0.0.1' },
  ]);
});

test('refusals of access are in the audit log, and not among the events', async () => {
  const { api } = platform;
  const key = await api.post('/api-keys', { name: 'Narrow', scopes: ['users:read'] });
  await httpClient(api.url, key.secret).request('GET', '/groups');
  await httpClient(api.url, 'cbk_wrong').request('GET', '/users', { headers: { 'x-account': String(api.accountId) } });
  expect((await api.get('/audit-log?entityType=access')).items).toMatchObject([
    {
      type: 'access.unauthenticated',
      actorType: 'anonymous',
      data: { reason: 'invalidCredentials', path: '/api/v1/users' },
    },
    { type: 'access.forbidden', actorId: key.id, data: { reason: 'forbidden', method: 'GET' } },
  ]);
  expect((await api.get('/events?entityType=access')).total).toBe(0);
});
