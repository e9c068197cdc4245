import { ISO_TIME, messagingPartner } from '../support/kaltura-messaging.js';
import { expectException } from '../support/kaltura.js';
import { usePlatform } from '../support/platform.js';

const platform = usePlatform();
let partner;
beforeEach(async () => void (partner = await messagingPartner(platform.api)));

const uri = 'https://events.example.com/unsubscribe';
const addUri = (fields = {}) => partner.post('unsubscribe-uri/add', { appGuid: partner.appGuid, uri, ...fields });

describe('groups', () => {
  let jane;
  beforeEach(async () => {
    await partner.addTemplate({ unsubscribeGroups: ['marketing-emails', 'event-updates'] });
    await partner.addTemplate({ unsubscribeGroups: ['event-updates'] });
    await partner.addUser('jdoe', 'jane@x.test');
    jane = await partner.asUser('jdoe');
    await jane.post('unsubscribe-users/syncGroups', { unsubscribed: ['event-updates'] });
  });

  test('ref §10.1: the groups of all templates are listed, each once', async () => {
    expect(await partner.post('unsubscribe-groups/list', {})).toMatchObject({
      objects: [{ id: 'event-updates' }, { id: 'marketing-emails' }],
      totalCount: 2,
    });
  });

  test("ref §10.2: a user's session sees the groups that they have left, and nobody else's", async () => {
    expect((await jane.post('unsubscribe-users/userGroupsStatus', {})).unsubscribed).toEqual(['event-updates']);
    await partner.addUser('ben@x.test');
    const ben = await partner.asUser('ben@x.test');
    expect((await ben.post('unsubscribe-users/userGroupsStatus', {})).unsubscribed).toEqual([]);
    for (const nobody of [partner, await partner.asUser('who')])
      expectException((await nobody.request('unsubscribe-users/userGroupsStatus')).body, 'INVALID_USER_ID');
  });

  test('ref §10.3: a user leaves one group and rejoins another', async () => {
    await partner.addUser('ben@x.test');
    const { id: templateId } = await partner.addTemplate({ unsubscribeGroups: ['event-updates'] });
    // Users are shown only the groups that mail has gone out with.
    await partner.sendToEnd({ userIds: ['ben@x.test'], templateId });
    const choices = { unsubscribed: ['marketing-emails'], subscribed: ['event-updates'] };
    expect(await jane.post('unsubscribe-users/syncGroups', choices)).toMatchObject(choices);
    expect(await jane.post('unsubscribe-users/userGroupsStatus')).toMatchObject(choices);
  });

  test('ref §10.4: those who have unsubscribed are listed', async () => {
    expect(await partner.post('unsubscribe-users/list', { filter: {}, pager: { offset: 0, limit: 50 } })).toEqual({
      objects: [{ userId: 'jdoe', email: 'jane@x.test', unsubscribeGroup: 'event-updates', createdAt: ISO_TIME }],
      totalCount: 1,
    });
    const filter = { unsubscribeGroup: 'marketing-emails' };
    expect((await partner.post('unsubscribe-users/list', { filter })).totalCount).toBe(0);
  });

  test("ref §14.3: a mail links to the app's own page, and skips whoever has left its group", async () => {
    await addUri();
    const { id: templateId } = await partner.addTemplate({
      name: 'Event Updates',
      subject: 'Update: {eventName}',
      body: "<p>{recipient.firstName}, here's an update.</p><p><a href='{unsubLink}'>Unsubscribe</a></p>",
      msgParamsMap: {
        recipient: { type: 'User' },
        eventName: { type: 'String' },
        unsubLink: { type: 'UnsubscribeUri' },
      },
      unsubscribeGroups: ['event-updates'],
    });
    await partner.addUser('ben@x.test');
    await partner.sendToEnd({ userIds: ['jdoe', 'ben@x.test'], templateId });
    expect(platform.relay.recipients()).toEqual(['ben@x.test']);
    expect((await platform.relay.mailsTo('ben@x.test'))[0].html).toContain(`${uri}?t=`);
    const { objects } = await partner.post('message/listDiscreteAggregateMessages', { filter: { userId: 'jdoe' } });
    expect(objects).toMatchObject([{ status: 'dropped', errorEnum: 'userUnsubscribeFromThisGroup' }]);
  });
});

describe('URIs', () => {
  test('ref §10.5: one is added and read', async () => {
    const added = await addUri();
    expect(added).toMatchObject({
      id: expect.any(String),
      appGuid: partner.appGuid,
      uri,
      status: 'enabled',
      version: 0,
    });
    expect(await partner.post('unsubscribe-uri/get', { id: added.id })).toEqual(added);
  });

  test('ref §10.5: an update raises the version', async () => {
    const changes = { id: (await addUri()).id, uri: `${uri}-v2` };
    expect(await partner.post('unsubscribe-uri/update', changes)).toMatchObject({ ...changes, version: 1 });
  });

  test('ref §10.5: one that is deleted is not found', async () => {
    const { id } = await addUri();
    await partner.post('unsubscribe-uri/delete', { id });
    expectException((await partner.request('unsubscribe-uri/get', { id })).body, 'OBJECT_NOT_FOUND');
  });

  test('ref §10.5: they are listed by app, id, address and status', async () => {
    const wanted = await addUri();
    await addUri({ appGuid: await partner.addApp('other'), uri: `${uri}-other`, status: 'disabled' });
    for (const filter of [
      { appGuidIn: [partner.appGuid] },
      { idIn: [wanted.id] },
      { uriIn: [uri] },
      { status: 'enabled' },
    ])
      expect(await partner.post('unsubscribe-uri/list', { filter, pager: { offset: 0, limit: 25 } })).toEqual({
        objects: [wanted],
        totalCount: 1,
      });
  });
});
