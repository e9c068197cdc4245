import { expectException, kalturaPartner } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform();
let partner;
beforeEach(async () => void (partner = await kalturaPartner(platform.api)));

const add = (appCustomId) => partner.post('app-registry/add', { appCustomId, appType: 'ep', appCustomName: 'Summit' });
const list = (body) => partner.post('app-registry/list', body);

test('an app is added, changed, disabled and deleted', async () => {
  const app = await add('event-1');
  const { id } = app;
  expect(app).toMatchObject({ partnerId: partner.partnerId, appCustomId: 'event-1', appType: 'ep', status: 'enabled' });
  expect(await partner.post('app-registry/get', { id })).toEqual(app);
  expect(await partner.post('app-registry/update', { ...app, appCustomName: 'Forum' })).toMatchObject({
    appCustomId: 'event-1',
    appCustomName: 'Forum',
  });
  expect((await partner.post('app-registry/disable', { id })).status).toBe('disabled');
  expect((await partner.post('app-registry/enable', { id })).status).toBe('enabled');
  await partner.post('app-registry/delete', { id });
  for (const unknown of [id, '6621a3f0b2c4d5e6f7890abc'])
    expectException((await partner.request('app-registry/get', { id: unknown })).body, 'OBJECT_NOT_FOUND');
});

test('a list takes filters, and an offset that lies within a page', async () => {
  const apps = [];
  for (const customId of ['a', 'b', 'c', 'd']) apps.unshift(await add(customId));
  expect(await list({ pager: { offset: 1, limit: 2 } })).toEqual({ objects: apps.slice(1, 3), totalCount: 4 });
  expect((await list({ filter: { idIn: [apps[2].id] } })).objects).toEqual([apps[2]]);
  expect((await list({ filter: { appCustomIdIn: [] } })).totalCount).toBe(0);
  expect((await list({ filter: { createdAtLessThanOrEqual: '2020-01-01T00:00:00Z' } })).totalCount).toBe(0);
});

test.each([
  ['list', { filter: { colour: 'red' } }, 'UNKNOWN_PARAMETER', /colour/],
  ['add', { appType: 'ep' }, 'PROPERTY_VALIDATION_CANNOT_BE_NULL', /^appCustomName/],
  ['update', { appCustomName: 'Forum' }, 'MISSING_MANDATORY_PARAMETER', /^id/],
])('%s refuses %j with HTTP 400', async (action, sent, code, message) => {
  const { status, body } = await partner.request(`app-registry/${action}`, sent);
  expect(status).toBe(400);
  expectException(body, code, message);
});
