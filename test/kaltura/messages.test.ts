import { eventually } from '../support/eventually.js';
import { ISO_TIME, messagingPartner, paramsFor } from '../support/kaltura-messaging.js';
import { expectException } from '../support/kaltura.js';
import { addWebhook, eventOf } from '../support/mail-events.js';
import { linksOf } from '../support/mail-links.js';
import { usePlatform } from '../support/platform.js';
import { useSendGrid } from '../support/sendgrid-server.js';
import { deliveriesOf } from '../support/sending.js';

const sendGrid = await useSendGrid();
const platform = usePlatform({ settings: sendGrid.settings });
let partner;
beforeEach(async () => {
  partner = await messagingPartner(platform.api);
  await partner.addUser('attendee@example.com');
  await partner.addUser('jdoe', 'jane@x.test');
});

const mailTo = async (address) => (await platform.relay.mailsTo(address))[0];
const userIds = ['attendee@example.com'];

describe('sending', () => {
  test('ref §6.1: a send to users answers with the bulk message, and each gets their mail', async () => {
    const request = await partner.sendRequest({ userIds });
    const message = await partner.post('message/send', request);
    expect(message).toMatchObject({
      id: expect.any(String),
      bulkId: expect.any(String),
      partnerId: partner.partnerId,
      appGuid: partner.appGuid,
      templateId: request.templateId,
      type: 'email',
      receiverType: 'user',
      status: 'sending',
      createdAt: ISO_TIME,
      updatedAt: ISO_TIME,
    });
    await partner.completed(message);
    expect(await mailTo('attendee@example.com')).toMatchObject({
      subject: 'Join us at Q4 Town Hall',
      text: expect.stringContaining('Hi Ana, you are invited to Q4 Town Hall.'),
    });
  });

  test('ref §6.2: a send to a group reaches its members, and names it as the caller does', async () => {
    await partner.addGroup('all-employees', ['jdoe']);
    const request = await partner.sendRequest({
      groupIds: ['all-employees'],
      msgParams: paramsFor('Company All-Hands'),
    });
    const message = await partner.post('message/send', request);
    for (const answer of [message, await partner.completed(message)])
      expect(answer).toMatchObject({ receiverType: 'group', groupIds: ['all-employees'] });
    expect(platform.relay.recipients()).toEqual(['jane@x.test']);
    expect((await mailTo('jane@x.test')).subject).toBe('Join us at Company All-Hands');
  });

  test('ref §6.3: an attachment arrives, even one that is larger than other requests may be', async () => {
    const file = Buffer.alloc(5 * 2 ** 20, '%PDF');
    const attachments = [
      {
        fileName: 'agenda.pdf',
        content: file.toString('base64'),
        mimeType: 'application/pdf',
        disposition: 'attachment',
      },
    ];
    await partner.sendToEnd({ userIds, attachments, customHeaders: { 'X-Campaign': 'q4' } });
    const mail = await mailTo('attendee@example.com');
    expect([mail.attachments[0].filename, mail.headers.get('x-campaign')]).toEqual(['agenda.pdf', 'q4']);
    expect(mail.attachments[0].content.equals(file)).toBe(true);
    expect((await (await partner.asUser('jdoe')).request('message/send', { attachments })).status).toBe(413);
  });

  test("a caller's own id works as a recipient and as a User token, and a missing name is left blank", async () => {
    await partner.call('user.add', { 'user[id]': 'nameless', 'user[email]': 'nameless@x.test' });
    const { id: templateId } = await partner.addTemplate({
      subject: '[{recipient.firstName}] from {host.email}',
      body: 'x',
      msgParamsMap: { recipient: { type: 'User' }, host: { type: 'User' } },
    });
    const msgParams = { host: { type: 'User', value: 'jdoe' } };
    const message = await partner.sendToEnd({ userIds: ['nameless'], templateId, msgParams });
    expect(message.userIds).toEqual(['nameless']);
    expect((await mailTo('nameless@x.test')).subject).toBe('[] from jane@x.test');
  });

  test('an id with a comma is one id, in a send and in filters', async () => {
    const id = 'cn=Ben,ou=Sales';
    await partner.addUser(id, 'ben@x.test');
    await partner.sendToEnd({ userIds: [id] });
    expect((await partner.post('message/list', { filter: { userIds: [id] } })).totalCount).toBe(1);
    const { objects } = await partner.post('message/listDiscreteAggregateMessages', { filter: { userId: id } });
    expect(objects).toMatchObject([{ userId: id, email: 'ben@x.test' }]);
  });

  test('ref §13: why a send was refused is told in an answer of 200', async () => {
    await partner.addGroup('empty', []);
    await partner.addGroup('closed', ['jdoe']);
    await partner.call('group_group.update', { groupId: 'closed', 'group[status]': 0 });
    const stranger = { ...paramsFor('x'), recipient: { type: 'User', value: 'who@x.test' } };
    for (const [fields, code, message] of [
      [{ groupIds: ['closed'] }, 'noActiveGroups', /groups/],
      [{ groupIds: ['empty'] }, 'noActiveGroupUsers', /user/],
      [{ groupIds: ['nowhere'] }, 'INVALID_GROUP_ID', /groupIds/],
      [{ userIds: ['jdoe', 'who'] }, 'INVALID_USER_ID', /"who".*user/],
      [{ userIds, msgParams: stranger }, 'INVALID_USER_ID', /user/],
    ] as const) {
      const { status, body } = await partner.request('message/send', await partner.sendRequest(fields));
      expect(status).toBe(200);
      expectException(body, code, message);
    }
    expect((await partner.post('message/list')).totalCount).toBe(0);
  });

  test('ref §13: a message tells when some of its groups have nobody', async () => {
    await partner.addGroup('empty', []);
    await partner.addGroup('staff', ['jdoe']);
    expect(await partner.sendToEnd({ groupIds: ['empty', 'staff'] })).toMatchObject({
      errorEnum: 'someGroupsHaveNoActiveUsers',
      errorDescription: expect.stringContaining('empty'),
    });
  });

  test('ref §14.1: the app is looked up, a template is made, and invitations go out with magic links', async () => {
    const attendees = ['attendee1@example.com', 'attendee2@example.com'];
    for (const id of attendees) await partner.addUser(id);
    await partner.addApp('another-event');
    const { objects } = await partner.post('app-registry/list', { filter: { appCustomIdIn: ['4711'] } });
    expect(objects).toMatchObject([{ id: partner.appGuid }]);
    const { id: templateId } = await partner.addTemplate({
      subject: "You're invited: {eventName}",
      body: "<p>Hi {recipient.firstName},</p><p>Join us at {eventName}!</p><p><a href='{joinLink}'>Join Event</a></p>",
      msgParamsMap: { recipient: { type: 'User' }, eventName: { type: 'String' }, joinLink: { type: 'MagicLink' } },
    });
    const value = { baseURL: 'https://events.example.com/join', expiry: 48, privileges: 'actionslimit:2' };
    const message = await partner.sendToEnd({
      userIds: attendees,
      templateId,
      msgParams: { ...paramsFor('Annual Conference 2025'), joinLink: { type: 'MagicLink', value } },
      session: 'conference-2025-invitations',
    });
    expect(message.session).toBe('conference-2025-invitations');
    for (const address of attendees) {
      const mail = await mailTo(address);
      const link = new URL(linksOf({ html: mail.html.replaceAll("'", '"') })[0]);
      expect([mail.subject, link.origin + link.pathname]).toEqual([
        "You're invited: Annual Conference 2025",
        value.baseURL,
      ]);
      const signedIn = await platform.api.post('/auth/magic-login', { token: link.searchParams.get('i') });
      expect(signedIn.user.email).toBe(address);
    }
  });
});

describe('tracking', () => {
  const session = 'invitation-batch-2025-q4';
  let first;
  let second;

  // One mail is delivered and opened, one bounces and one has no user. Another app then sends to a group.
  beforeEach(async () => {
    const webhook = await addWebhook(platform.api);
    platform.relay.rules.recipient = (address) => address === 'jane@x.test' && '550 5.1.1 No such user';
    const { id: templateId } = await partner.addTemplate({ adminTags: 'invitations' });
    first = await partner.sendToEnd({
      userIds: [...userIds, 'jdoe', 'who@x.test'],
      templateId,
      session,
      adminTags: 'q4',
    });
    const delivery = (await deliveriesOf(platform.api, first))['attendee@example.com'];
    await webhook.post(eventOf(delivery, 'delivered'), eventOf(delivery, 'open'));
    await partner.addGroup('staff', userIds);
    second = await partner.sendToEnd({
      groupIds: ['staff'],
      appGuid: await partner.addApp('other'),
      session: 'digest',
    });
  });

  const found = async (action, filter, field) =>
    (await partner.post(`message/${action}`, { filter })).objects.map((it) => it[field]).toSorted();
  const STATS = { SENDING: 0, PROCESSED: 0, DELIVERED: 1, BOUNCE: 1, DROPPED: 1, ERROR: 0, OPEN: 1, CLICK: 0 };

  test('ref §8.1: bulk messages are listed by app and status, and by every other filter', async () => {
    const filter = { appGuidIn: [partner.appGuid], statusIn: ['completed'] };
    expect(await partner.post('message/list', { filter, pager: { offset: 0, limit: 25 } })).toEqual({
      objects: [first],
      totalCount: 1,
    });
    for (const [other, wanted] of [
      [{ idIn: [first.id] }, [first]],
      [{ templateIdIn: [second.templateId] }, [second]],
      [{ sessionIn: ['digest'] }, [second]],
      [{ receiverTypeIn: ['group'], typeIn: ['email'] }, [second]],
      [{ groupIds: ['staff'] }, [second]],
      [{ groupIds: ['nowhere'] }, []],
      [{ userIds: ['jdoe'] }, [first]],
      [{ statusIn: ['sending', 'failed'] }, []],
      [{ createdAtGreaterThanOrEqual: second.createdAt }, [second]],
    ] as const)
      expect([other, await found('list', other, 'id')]).toEqual([other, wanted.map(({ id }) => id)]);
  });

  test('ref §8.2: messages are grouped by session', async () => {
    const request = { filter: { appGuidIn: [partner.appGuid] }, pager: { offset: 0, limit: 25 } };
    expect(await partner.post('message/listGroupedBySession', request)).toMatchObject({
      objects: [{ session, count: 1, templateIds: [first.templateId], stats: STATS }],
      totalCount: 1,
    });
    for (const [filter, wanted] of [
      [{ sessionIn: ['digest'] }, ['digest']],
      [{ templateIdIn: [first.templateId] }, [session]],
      [{ statusIn: ['failed'] }, []],
      [{ adminTags: 'q' }, [session]],
      [{ excludeAdminTags: 'q4' }, ['digest']],
      [{ templateAdminTags: ['invitations'] }, [session]],
      [{ excludeTemplateAdminTags: ['invitations'] }, ['digest']],
    ])
      expect([filter, await found('listGroupedBySession', filter, 'session')]).toEqual([filter, wanted]);
  });

  test('ref §8.3 and §14.2: statistics by bulk id and by session have upper-case keys', async () => {
    expect(await partner.post('message/stats', { bulkId: first.bulkId })).toMatchObject(STATS);
    expect(await partner.post('message/stats', { session })).toMatchObject(STATS);
    expect(await partner.post('message/stats', { session: 'unused' })).toMatchObject({ DELIVERED: 0, BOUNCE: 0 });
    expect((await partner.request('message/stats')).status).toBe(400);
  });

  test('ref §8.4: discrete messages are listed by session and status, under the ids that callers gave', async () => {
    const request = {
      filter: { sessionIn: [session], statusIn: ['bounce', 'error'] },
      pager: { offset: 0, limit: 50 },
    };
    expect(await partner.post('message/listDiscreteAggregateMessages', request)).toMatchObject({
      objects: [{ bulkId: first.bulkId, userId: 'jdoe', email: 'jane@x.test', status: 'bounce' }],
      totalCount: 1,
    });
    for (const [filter, wanted] of [
      [{ userId: 'jdoe' }, ['jdoe']],
      [{ userId: 'nobody' }, []],
      [{ statusIn: ['open'] }, userIds],
      [{ appGuidIn: [second.appGuid] }, userIds],
    ])
      expect([filter, await found('listDiscreteAggregateMessages', filter, 'userId')]).toEqual([filter, wanted]);
  });

  test('ref §14.2: the failed deliveries of a session say why', async () => {
    const filter = { sessionIn: [session], statusIn: ['bounce', 'error', 'dropped'] };
    const { objects } = await partner.post('message/listDiscreteAggregateMessages', { filter });
    expect(objects.map(({ userId, errorEnum }) => `${userId} ${errorEnum}`).toSorted()).toEqual([
      'jdoe recipientRefused',
      'who@x.test userNotFoundInOurDb',
    ]);
  });

  test('ref §9: a report is made and polled, and its CSV is fetched with an admin KS', async () => {
    for (const subject of [{ bulkId: first.bulkId }, { session }]) {
      const { id } = await partner.post('report/create', subject);
      const report = await eventually(async () => {
        const polled = await partner.post('report/get', { id });
        expect(polled).toMatchObject({ ...subject, status: 'ready' });
        return polled;
      });
      const csv = await (await fetch(report.url, { headers: { authorization: `Bearer ${partner.ks}` } })).text();
      expect(csv.trim().split('\n')).toHaveLength(4);
      expect(csv).toContain('jane@x.test,bounce');
      expectException(await (await fetch(report.url)).json(), 'INVALID_KS');
    }
  });
});
