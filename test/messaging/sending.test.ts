import { eventually } from '../support/eventually.js';
import { decoded, keepHistory } from '../support/histories.js';
import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import {
  addresses,
  createTemplate,
  deliveriesOf,
  expectEachOnce,
  importFile,
  listOf,
  startSend,
} from '../support/sending.js';
import { gateAfter } from '../support/smtp-relay.js';

const platform = usePlatform();
const completed = { status: 'completed' };

async function requestSend(template, request) {
  const { id: templateId } = await createTemplate(platform.api, template);
  return platform.api.request('POST', '/bulk-messages', { body: { templateId, ...request } });
}

describe('a send', () => {
  test('gives each person their own mail, over connections that are kept open', async () => {
    const { api, relay } = platform;
    const people = addresses(1200);
    const message = await startSend(api, people);
    expect(message).toMatchObject({
      status: 'sending',
      workflow: { id: `bulk-message/${message.id}`, url: expect.stringContaining(message.id) },
    });

    await api.until(message.path, { ...completed, counts: { total: 1200, processed: 1200, sending: 0, repeated: 0 } });
    expectEachOnce(relay, people);
    expect(relay.connections).toBeLessThanOrEqual(4);
    const [mail] = await relay.mailsTo('p777@x.test');
    expect(mail).toMatchObject({
      subject: 'For Name of p777',
      html: expect.stringMatching(/^<p>Hello Name of p777<\/p><img [^>]+>$/),
      text: 'Hello Name of p777',
    });
    expect(mail.from.value).toEqual([{ name: 'Events', address: 'events@sender.test' }]);
    const delivery = (await deliveriesOf(api, message, '&email=P777@x.test'))['p777@x.test'];
    expect(delivery).toMatchObject({
      status: 'processed',
      attempts: 1,
      messageId: mail.messageId,
      detail: expect.stringMatching(/^250/),
    });

    await keepHistory('sent', platform.runOf(message));
    expect(decoded(await platform.runOf(message).fetchHistory())).not.toMatch(/Name of|Hello/);
  });

  test('keeps values as text: escaped in HTML, literal elsewhere, and never a header or a token', async () => {
    const template = {
      subject: '{eventName} for {recipient.firstName}',
      body: '<style>p{color:red}</style><p title="{{eventName}}">{eventName}, {recipient.firstName}</p>',
      fromName: '{eventName}',
      customHeaders: { 'X-Guest': '{recipient.firstName}' },
      msgParamsMap: { recipient: { type: 'User' }, eventName: { type: 'String' } },
    };
    const file = 'email,first name\ne.o\'hara+vip@x.test,"{eventName}\nBcc: spy@x.test"\n';
    const msgParams = {
      recipient: { type: 'User', value: 'Message.userId' },
      eventName: { type: 'String', value: 'R&D <Live> "1"' },
    };
    await platform.api.until((await startSend(platform.api, file, { template, msgParams })).path, completed);

    expect(platform.relay.mails.map((mail) => mail.to)).toEqual([["e.o'hara+vip@x.test"]]);
    const [mail] = await platform.relay.mailsTo("e.o'hara+vip@x.test");
    expect(mail.subject).toBe('R&D <Live> "1" for {eventName} Bcc: spy@x.test');
    expect(mail.from.value[0].name).toBe('R&D <Live> "1"');
    expect(mail.headers.get('x-guest')).toBe('{eventName} Bcc: spy@x.test');
    expect(mail.bcc).toBeUndefined();
    expect(mail.text).toBe('R&D <Live> "1", {eventName}\nBcc: spy@x.test');
    const escaped = 'R&amp;D &lt;Live&gt; &quot;1&quot;';
    expect(mail.html.replace(/<img [^>]+>$/, '')).toBe(
      `<style>p{color:red}</style><p title="${escaped}">${escaped}, {eventName}\nBcc: spy@x.test</p>`,
    );
  });

  test('copies cc and bcc, but not on a mail whose addressee is refused', async () => {
    platform.relay.rules.recipient = (to) => (to === 'p1@x.test' ? '550 5.1.1 No such user' : undefined);
    const message = await startSend(platform.api, addresses(2), { template: { cc: 'cc@x.test', bcc: 'bcc@x.test' } });
    await platform.api.until(message.path, { ...completed, counts: { processed: 1, bounce: 1 } });
    const [sent, ...others] = platform.relay.mails;
    expect(others).toEqual([]);
    expect(sent.to).toEqual(['p0@x.test', 'cc@x.test', 'bcc@x.test']);
    expect(sent.raw.toString()).toMatch(/^Cc: cc@x\.test/m);
    expect(sent.raw.toString()).not.toMatch('bcc@x.test');
  });

  test('takes each token from the column that it names', async () => {
    const file = 'email,id,Amount (€),Amount ($),Price incl. VAT,first name\na@x.test,T-17,5,6,7,Ana\n';
    const subject =
      '{{id}} {{Amount (€)}} {{Amount ($)}} {{Price incl. VAT}} { recipient.first name } {{ city | default: "here" }}';
    await platform.api.until((await startSend(platform.api, file, { template: { subject } })).path, completed);
    expect((await platform.relay.mailsTo('a@x.test'))[0].subject).toBe('T-17 5 6 7 Ana here');
  });

  test('keeps the version of the template that it began with', async () => {
    const { api, relay } = platform;
    const gate = gateAfter(0);
    relay.rules.recipient = gate.rule;
    const message = await startSend(api, addresses(10));
    await api.patch(`/email-templates/${message.templateId}`, { subject: 'Changed' });
    gate.open();
    await api.until(message.path, { ...completed, templateVersion: 1 });
    expect((await relay.mailsTo('p9@x.test'))[0].subject).toBe('For Name of p9');
  });

  test('never gets ahead of its rate', async () => {
    const message = await startSend(platform.api, addresses(20), { ratePerSecond: 10 });
    const { startedAt } = await platform.api.until(message.path, completed);
    const ahead = platform.relay.mails.filter((mail, index) => mail.at - Date.parse(startedAt) < index * 100);
    expect([platform.relay.mails.length, ahead]).toEqual([20, []]);
  });
});

describe('the audience', () => {
  test('has one delivery per address, however many groups or spellings name it', async () => {
    const { api, relay } = platform;
    const first = await importFile(api, listOf(['a@x.test', 'di@bücher.test']));
    const second = await importFile(api, listOf(['A@X.test', 'di@xn--bcher-kva.test', 'c@x.test']));
    const { name } = await api.get(`/groups/${second.groupId}`);
    const { body } = await requestSend({}, { groupIds: [first.groupId, name.toUpperCase()] });
    await api.until(`/bulk-messages/${body.id}`, { ...completed, counts: { total: 3, processed: 3 } });
    expect(relay.mails.filter((mail) => mail.raw.includes('To: di@xn--bcher-kva.test'))).toHaveLength(1);
  });

  test('is frozen: someone who joins the group during the send gets nothing', async () => {
    const { api, relay } = platform;
    const gate = gateAfter(0);
    relay.rules.recipient = gate.rule;
    const message = await startSend(api, addresses(8));
    await api.until(message.path, { counts: { total: 8 } });
    await api.post('/users', { email: 'late@x.test', firstName: 'Late' });
    await api.post(`/groups/${message.groupIds[0]}/members`, { userIds: ['late@x.test'] });
    gate.open();
    await api.until(message.path, completed);
    expectEachOnce(relay, addresses(8));
  });

  test('takes an externalId for a user, and refuses a name that can be nobody', async () => {
    const { api, relay } = platform;
    await api.post('/users', { email: 'ana@x.test', externalId: 'E-17', firstName: 'Ana' });
    const { body } = await requestSend({}, { userIds: ['E-17'] });
    await api.until(`/bulk-messages/${body.id}`, { ...completed, counts: { total: 1 } });
    expectEachOnce(relay, ['ana@x.test']);
    for (const list of ['bulk-messages', 'deliveries'])
      for (const [userId, total] of [
        ['E-17', 1],
        ['ana@x.test', 1],
        ['e-17', 0],
      ])
        expect((await api.get(`/${list}?userId=${userId}`)).total).toBe(total);
    expectProblem(await requestSend({}, { userIds: ['E-17', 'E-18'] }), 400, 'UNKNOWN_USER', /userIds\.1: "E-18"/);
  });

  test('drops the unknown, the blocked and those who opted out, each with its code', async () => {
    const { api, relay } = platform;
    const user = await api.post('/users', { email: 'ok@x.test', firstName: 'Ok' });
    await api.post('/users', { email: 'out@x.test', optedOut: true });
    await api.post('/users', { email: 'blocked@x.test', status: 'blocked' });
    const stranger = await (await platform.newAccount()).post('/users', { email: 'stranger@x.test', firstName: 'S' });
    const { body } = await requestSend(
      {},
      { userIds: [user.id, 'OK@x.test', 'out@x.test', 'blocked@x.test', 'who@x.test', stranger.id] },
    );

    await api.until(`/bulk-messages/${body.id}`, {
      ...completed,
      receiverType: 'user',
      counts: { total: 5, processed: 1, dropped: 4 },
    });
    expect(await deliveriesOf(api, body, '&status=dropped')).toMatchObject({
      'out@x.test': { errorCode: 'userUnsubscribeFromThisGroup' },
      'blocked@x.test': { errorCode: 'userBlocked' },
      'who@x.test': { errorCode: 'userNotFoundInOurDb' },
      null: { errorCode: 'userNotFoundInOurDb', userId: stranger.id },
    });
    expectEachOnce(relay, ['ok@x.test']);
  });

  test.each([
    [
      'opts out',
      'userUnsubscribeFromThisGroup',
      (api, { userId }) => api.patch(`/users/${userId}`, { optedOut: true }),
    ],
    [
      'leaves the group',
      'userUnsubscribeFromThisGroup',
      (api, { userId }) => api.patch(`/users/${userId}/subscriptions`, { unsubscribed: ['news'] }),
    ],
    ['is suppressed', 'addressSuppressed', (api, { email }) => api.post('/suppressions', { email })],
    ['is blocked', 'userBlocked', (api, { userId }) => api.patch(`/users/${userId}`, { status: 'blocked' })],
    ['is deleted', 'userNotFoundInOurDb', (api, { userId }) => api.delete(`/users/${userId}`)],
  ])('loses someone who %s while the send is running, at whichever address of theirs', async (_, errorCode, act) => {
    const { api, relay } = platform;
    const gate = gateAfter(0);
    relay.rules.recipient = gate.rule;
    const file = `email,first name,work email\n${addresses(30)
      .map((email) => `${email},P,work.${email}\n`)
      .join('')}`;
    const template = { toAttributePath: '{recipient.workEmail}', unsubscribeGroups: ['news'] };
    const message = await startSend(api, file, { template });
    // By now the sender has read everybody.
    await eventually(() => expect(gate.held).toBe(4));
    const readLast = async () => (await api.get(`${message.path}/deliveries?sort=-position`)).items[0];
    const last = await readLast();
    await act(api, last);
    gate.open();
    expect((await api.until(message.path, completed)).counts).toMatchObject({ processed: 29, dropped: 1 });
    expect(await readLast()).toMatchObject({ status: 'dropped', errorCode });
    expect(relay.recipients()).not.toContain(last.email);
  });

  test('knows an address in an attribute by any spelling: it gets one mail, and none once it has opted out', async () => {
    const { api, relay } = platform;
    await api.post('/users', { email: 'out@bücher.test', optedOut: true });
    const spellings = ['di@bücher.test', 'di@xn--bcher-kva.test', 'Di <DI@bücher.test>', 'out@bücher.test'];
    const file = `email,first name,work email\n${spellings.map((work, index) => `p${index}@x.test,P,${work}\n`).join('')}`;
    const message = await startSend(api, file, { template: { toAttributePath: '{recipient.workEmail}' } });
    await api.until(message.path, completed);
    expect(Object.values<any>(await deliveriesOf(api, message)).map(({ email, status }) => [email, status])).toEqual([
      ['di@xn--bcher-kva.test', 'processed'],
      ['out@xn--bcher-kva.test', 'dropped'],
    ]);
    expect(relay.mails).toHaveLength(1);
  });

  test('finds its message by the id or the address of a user, whichever it named', async () => {
    const { api } = platform;
    const [ana, bo] = await Promise.all(
      ['ana', 'bo'].map((name) => api.post('/users', { email: `${name}@x.test`, firstName: name })),
    );
    const { body } = await requestSend({}, { userIds: ['Ana@X.test', bo.id] });
    await api.until(`/bulk-messages/${body.id}`, completed);
    const totalFor = async (userId) => (await api.get(`/bulk-messages?type=email&userId=${userId}`)).total;
    expect(await Promise.all([ana.id, ana.email, bo.id, 'BO@x.test', 'cy@x.test'].map(totalFor))).toEqual([
      1, 1, 1, 1, 0,
    ]);
  });

  test('is written to at the address that toAttributePath names', async () => {
    const file = 'email,first name,work email\na@x.test,A,Desk@work.test\nb@x.test,B,desk@work.test\nc@x.test,C,none\n';
    const message = await startSend(platform.api, file, { template: { toAttributePath: '{recipient.workEmail}' } });
    await platform.api.until(message.path, { ...completed, counts: { total: 2, processed: 1 } });
    expectEachOnce(platform.relay, ['desk@work.test']);
    expect((await deliveriesOf(platform.api, message)).none.errorCode).toBe('emailNotResolvedToValidEmailAddress');
  });

  test('is refused when its groups are inactive or empty, and warned of when some are', async () => {
    const { api } = platform;
    const empty = await api.post('/groups', { name: 'Empty' });
    const inactive = await api.post('/groups', { name: 'Inactive', status: 'inactive' });
    expectProblem(await requestSend({}, { groupIds: [inactive.id] }), 400, 'NO_ACTIVE_GROUPS');
    expectProblem(await requestSend({}, { groupIds: [inactive.id, empty.id] }), 400, 'NO_ACTIVE_GROUP_USERS');
    expectProblem(await requestSend({}, { groupIds: ['Nowhere'] }), 400, 'UNKNOWN_GROUP');
    expectProblem(await requestSend({}, {}), 400, 'INVALID_AUDIENCE');

    const { body } = await requestSend(
      {},
      { groupIds: [empty.id, (await importFile(api, listOf(addresses(1)))).groupId] },
    );
    await api.until(`/bulk-messages/${body.id}`, {
      ...completed,
      warning: { code: 'someGroupsHaveNoActiveUsers', message: expect.stringContaining('Empty') },
    });
  });
});

describe('before anything is sent', () => {
  const file = 'email,first name\nana@x.test,Ana\nbo@x.test,\n';
  const event = { subject: '{event}', body: 'x', msgParamsMap: { event: { type: 'String' } } };

  test.each([
    ['a String token has no value', event, {}, 'MISSING_VALUE', /Give a value for \{event\}/],
    ['a value has no token', event, { event: 'x', evnet: 'y' }, 'UNKNOWN_TOKEN', /msgParams\.evnet/],
    ['a value has the wrong type', event, { event: { type: 'User', value: 'x' } }, 'WRONG_TOKEN_TYPE', /String/],
    ['someone lacks a field', {}, {}, 'MISSING_VALUE', /1 person, such as bo@x\.test/],
    ['nobody has an attribute', { subject: '{recipient.fristName}', body: 'x' }, {}, 'UNKNOWN_TOKEN', /fristName/],
  ])('it is refused that %s', async (_, template, msgParams, code, detail) => {
    const { groupId } = await importFile(platform.api, file);
    expectProblem(await requestSend(template, { groupIds: [groupId], msgParams }), 400, code, detail);
    expect((await platform.api.get('/bulk-messages')).total).toBe(0);
  });

  test.each([
    ['a fallback', { template: { subject: 'For {{firstName|you}}', body: 'x' } }, ['For you']],
    ['onMissingValue blank', { onMissingValue: 'blank' }, ['For']],
    ['onMissingValue skip', { onMissingValue: 'skip' }, []],
  ])('%s lets the send go ahead', async (_, request, subjects) => {
    await platform.api.until((await startSend(platform.api, file, request)).path, completed);
    expect((await platform.relay.mailsTo('bo@x.test')).map((mail) => mail.subject)).toEqual(subjects);
    expect(platform.relay.recipients()).toContain('ana@x.test');
  });

  test('a template that is disabled or deleted is refused', async () => {
    expectProblem(await requestSend({ status: 'disabled' }, { userIds: ['a@x.test'] }), 409, 'TEMPLATE_DISABLED');
    expectProblem(await requestSend({ status: 'deleted' }, { userIds: ['a@x.test'] }), 410, 'TEMPLATE_DELETED');
  });
});
