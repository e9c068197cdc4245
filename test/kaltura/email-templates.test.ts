import { MESSAGING_SERVICES } from '../../api/kaltura/messaging/services.js';
import { invitation, ISO_TIME, messagingPartner } from '../support/kaltura-messaging.js';
import { expectException, kalturaPartner } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform({ worker: false });
let partner;
beforeEach(async () => void (partner = await messagingPartner(platform.api)));

const namesOf = async (filter) => (await partner.post('email-template/list', { filter })).objects.map((it) => it.name);

test('ref §5.1: a template is added, and comes back whole at version 0', async () => {
  expect(await partner.post('email-template/add', invitation(partner.appGuid))).toEqual({
    ...invitation(partner.appGuid),
    id: expect.any(String),
    partnerId: partner.partnerId,
    status: 'enabled',
    templateType: 'email',
    unsubscribeGroups: [],
    adminTags: '',
    customHeaders: {},
    numberOfTokenUsed: 2,
    emailProviderId: 'default',
    version: 0,
    createdAt: ISO_TIME,
    updatedAt: ISO_TIME,
  });
});

test('ref §5.2: a template is read with every field that it was given, by its own partner alone', async () => {
  const fields = {
    description: 'First wave',
    from: 'events@x.test',
    fromName: '{eventName} team',
    cc: 'cc@x.test',
    bcc: 'bcc@x.test',
    unsubscribeGroups: ['event-invitations'],
    status: 'disabled',
    adminTags: 'a,b',
    customHeaders: { 'X-Campaign': 'q4' },
  };
  const added = await partner.addTemplate(fields);
  expect(await partner.post('email-template/get', { id: added.id })).toEqual({ ...added, ...fields });
  const stranger = await kalturaPartner(await platform.newAccount());
  expectException((await stranger.request('email-template/get', { id: added.id })).body, 'OBJECT_NOT_FOUND');
  expectException((await partner.request('email-template/get', { id: '0'.repeat(24) })).body, 'OBJECT_NOT_FOUND');
});

test('ref §5.3: an update keeps what it does not name, and raises the version', async () => {
  const added = await partner.addTemplate({ cc: 'cc@x.test' });
  const changes = { subject: 'Updated: Join us at {eventName}', description: 'Updated event invitation template' };
  const updated = await partner.post('email-template/update', { id: added.id, ...changes });
  expect(updated).toEqual({ ...added, ...changes, version: 1, updatedAt: ISO_TIME });
  const sentBack = await partner.post('email-template/update', { ...updated, cc: '' });
  expect([sentBack.cc, sentBack.version]).toEqual([undefined, 2]);
});

test('ref §5.4: templates are listed by app and status', async () => {
  const wanted = await partner.addTemplate();
  await partner.addTemplate({ status: 'disabled' });
  await partner.addTemplate({ appGuid: await partner.addApp('other') });
  expect(
    await partner.post('email-template/list', {
      filter: { appGuidIn: [partner.appGuid], status: 'enabled' },
      pager: { offset: 0, limit: 25 },
    }),
  ).toEqual({ objects: [wanted], totalCount: 1 });
});

test('every filter of templates narrows the list', async () => {
  const { id } = await partner.addTemplate({ name: 'Last call', subject: 'Hurry', adminTags: 'urgent,q4' });
  await partner.addTemplate({ name: 'Last', adminTags: 'q4,old' });
  const filters = { idIn: [id], name: 'CALL', subject: 'urr', adminTags: 'urg', adminTagsAll: 'q4, urgent' };
  for (const [field, value] of Object.entries({ ...filters, nameEq: 'Last call', excludeAdminTags: 'old' }))
    expect([field, await namesOf({ [field]: value })]).toEqual([field, ['Last call']]);
  for (const time of ['createdAt', 'updatedAt']) {
    expect(await namesOf({ [`${time}GreaterThanOrEqual`]: '2020-01-01T00:00:00.000Z' })).toHaveLength(2);
    expect(await namesOf({ [`${time}GreaterThanOrEqual`]: '2120-01-01T00:00:00.000Z' })).toEqual([]);
    expect(await namesOf({ [`${time}LessThanOrEqual`]: '2020-01-01T00:00:00.000Z' })).toEqual([]);
  }
});

test('a date in a filter stands for the whole of that day', async () => {
  const day = (await partner.addTemplate()).createdAt.slice(0, 10);
  expect(await namesOf({ createdAtGreaterThanOrEqual: day, createdAtLessThanOrEqual: day })).toHaveLength(1);
  expect(await namesOf({ updatedAtLessThanOrEqual: '2020-01-01' })).toEqual([]);
});

test('a list with no pager has 30', async () => {
  await Promise.all(Array.from({ length: 31 }, () => partner.addTemplate()));
  const { objects, totalCount } = await partner.post('email-template/list');
  expect([objects.length, totalCount]).toEqual([30, 31]);
});

test('ref §5.5: a deleted template has that status, and is not among the enabled', async () => {
  const { id } = await partner.addTemplate();
  await partner.post('email-template/delete', { id });
  expect((await partner.post('email-template/get', { id })).status).toBe('deleted');
  expect(await namesOf({ status: 'enabled' })).toEqual([]);
  expect(await namesOf({ status: 'deleted' })).toEqual(['Event Invitation']);
});

test('ref §13: a fault in the request is HTTP 400, with a code and a message', async () => {
  const { status, body } = await partner.request('email-template/add', { name: 'No subject', body: 'x' });
  expect(status).toBe(400);
  expectException(body, 'PROPERTY_VALIDATION_CANNOT_BE_NULL', /^subject/);
});

test("no user or widget session does an admin's work in any messaging service", async () => {
  const { id } = await partner.addTemplate();
  await partner.addUser('ana@x.test');
  const bodies = {
    stats: { session: 'any' },
    activate: { domain: 'x.test' },
    emailProviderAssignment: { id, appGuid: id },
    ...Object.fromEntries(['get', 'update', 'delete', 'enable', 'disable', 'download'].map((name) => [name, { id }])),
  };
  const paths = Object.entries(MESSAGING_SERVICES).flatMap(([service, { actions }]) =>
    Object.keys(actions).map((action) => `${service}/${action}`),
  );
  const ofAdmins = paths.filter((path) => !/userGroupsStatus|syncGroups/.test(path));
  for (const [session, refused] of [
    [await partner.asUser('ana@x.test'), ofAdmins],
    [await partner.asWidget(), paths],
  ])
    for (const path of refused)
      expect([path, (await session.request(path, bodies[path.split('/')[1]])).status]).toEqual([path, 403]);
});
