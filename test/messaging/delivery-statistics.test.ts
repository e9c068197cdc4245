import { inTransaction } from '../../db/database.js';
import { recordEngagement } from '../../db/messaging/engagement.js';
import { addWebhook, eventOf, finishedSend } from '../support/mail-events.js';
import { usePlatform } from '../support/platform.js';
import { useSendGrid } from '../support/sendgrid-server.js';
import { addresses } from '../support/sending.js';

const sendGrid = await useSendGrid();
const platform = usePlatform({ settings: sendGrid.settings });
const SPRING = 'Spring, 2027/a';
const spring = `session=${encodeURIComponent(SPRING)}`;
let api;
let app;
let invitation;
let reminder;
let digest;
let trial;

beforeAll(async () => {
  api = await platform.newAccount();
  app = await api.post('/apps', { name: 'App' });
  const webhook = await addWebhook(api);
  const tagged = { adminTags: 'event,large', appGuid: app.id };
  invitation = await finishedSend(api, addresses(6), { session: SPRING, adminTags: 'first', template: tagged });
  reminder = await finishedSend(api, addresses(2), { session: SPRING });
  digest = await finishedSend(api, addresses(1), { session: 'digest', template: { adminTags: 'weekly' } });
  await finishedSend(api, addresses(1));
  trial = await finishedSend(api, addresses(1), { session: SPRING });
  await platform.sql`update bulk_messages set purpose = 'test' where id = ${trial.id}`;
  await finishedSend(await platform.newAccount(), addresses(1), { session: SPRING });

  const stories = [
    'delivered click',
    'delivered open unsubscribe',
    'delivered spamreport',
    'bounce',
    'dropped',
    'deferred',
  ];
  await webhook.post(
    ...stories.flatMap((story, index) => story.split(' ').map((event) => eventOf(invitation.deliveries[index], event))),
    eventOf(reminder.deliveries[0], 'open'),
  );
});

test('a message has counts and rates', async () => {
  expect(await api.get(`${invitation.path}/statistics`)).toMatchObject({
    counts: { total: 6, delivered: 3, bounce: 1, dropped: 1, deferred: 1, waiting: 0, opened: 2, clicked: 1 },
    handedOver: 5,
    rates: { delivered: 0.6, bounce: 0.2, opened: 0.4, clicked: 0.2, spamReported: 0.2, unsubscribed: 0.2 },
  });
});

test("a session sums up the account's own messages, without test sends", async () => {
  expect(await api.get(`/message-statistics?${spring}`)).toMatchObject({
    messages: 2,
    counts: { total: 8, processed: 2, opened: 3 },
    rates: { opened: 3 / 7 },
  });
  expect(await api.get('/message-statistics')).toMatchObject({ messages: 4, counts: { total: 10 } });
  expect(await api.get('/message-statistics?session=none')).toMatchObject({ messages: 0, rates: { opened: null } });
  expect((await api.get(`${trial.path}/statistics`)).counts.total).toBe(1);
});

test('messages are grouped by session, and each filter chooses the messages that are summed up', async () => {
  const first = await api.get('/message-sessions?pageSize=1');
  expect(first).toMatchObject({ total: 2, items: [{ session: 'digest' }] });
  expect((await api.get(`/message-sessions?cursor=${first.nextCursor}`)).items).toMatchObject([
    {
      session: SPRING,
      messages: 2,
      statuses: { completed: 2, sending: 0 },
      counts: { total: 8 },
      templateIds: [invitation.templateId, reminder.templateId],
      appGuids: [app.id],
      createdAt: invitation.createdAt,
    },
  ]);

  const totalsBy = {
    [`${spring}&session=digest&sort=session`]: [8, 1],
    [`templateId=${reminder.templateId}`]: [2],
    [`appGuid=${app.id}`]: [6],
    'status=canceled': [],
    'adminTags=irs': [6],
    'excludeAdminTags=first': [1, 2],
    'templateAdminTags=weekly,large': [1, 6],
    'excludeTemplateAdminTags=weekly,large': [2],
    [`createdFrom=${reminder.createdAt}`]: [1, 2],
    [`updatedFrom=${digest.createdAt}`]: [1],
  };
  for (const [query, totals] of Object.entries(totalsBy)) {
    const { items } = await api.get(`/message-sessions?${query}`);
    expect([query, items.map(({ counts }) => counts.total)]).toEqual([query, totals]);
  }
});

test('the delivery list takes every filter, and its total is right whether it is kept or counted', async () => {
  const totalBy = {
    '': 10,
    [spring]: 8,
    [`appGuid=${app.id}`]: 6,
    [`bulkMessageId=${trial.id},${digest.id}`]: 2,
    [`createdFrom=${digest.createdAt}`]: 2,
    [`userId=${digest.deliveries[0].userId}`]: 4,
    'userId=P1@x.test': 2,
    'userId=nobody@x.test': 0,
    'email=p5@x.test': 1,
    [`${spring}&status=bounce,error,dropped`]: 2,
    'status=open': 3,
    'status=click': 1,
    'status=open,click': 3,
    'status=open,delivered': 4,
    'status=bounce,spamreport,unsubscribed': 3,
    'status=delivered&opened=false': 1,
    'opened=true&clicked=false': 2,
    'errorCode=tryLater,recipientRefused': 2,
    'repeated=true': 0,
    'updatedTo=2020-01-01T00:00:00Z': 0,
  };
  for (const [query, expected] of Object.entries(totalBy)) {
    const { items, total } = await api.get(`/deliveries?${query}`);
    expect([query, items.length, total]).toEqual([query, expected, expected]);
  }
  expect((await api.get('/deliveries?status=click')).items).toMatchObject([
    { bulkMessageId: invitation.id, session: SPRING, appGuid: app.id, status: 'delivered', email: 'p0@x.test' },
  ]);
});

test('cursors walk across messages, newest first, with no row twice', async () => {
  const walked: string[] = [];
  for (let query: string | null = ''; query !== null;) {
    const { items, nextCursor } = await api.get(`/deliveries?${spring}&pageSize=3${query}`);
    walked.push(...items.map(({ messageId }) => messageId));
    query = nextCursor && `&cursor=${nextCursor}`;
  }
  const inOrder = [invitation, reminder].flatMap(({ deliveries }) =>
    deliveries.toSorted((a, b) => a.position - b.position),
  );
  expect(walked).toEqual(inOrder.map(({ messageId }) => messageId).toReversed());
});

test('our own tracking notes a click as an open too, once, and only in its account', async () => {
  const own = platform.api;
  const message = await finishedSend(own, ['ana@x.test']);
  const note = ({ accountId }, kind) =>
    inTransaction({ db: platform.db, accountId, actor: { type: 'anonymous' } }, (scope) =>
      recordEngagement(scope, message.deliveries[0], kind),
    );
  await Promise.all([note(own, 'clicked'), note(own, 'clicked'), note(own, 'opened'), note(api, 'unsubscribed')]);
  expect((await own.get(message.path)).counts).toMatchObject({ processed: 1, opened: 1, clicked: 1, unsubscribed: 0 });
  const { items } = await own.get('/events?entityType=delivery&sort=createdAt');
  expect(items.map(({ type }) => type)).toEqual(['delivery.sent', 'delivery.opened', 'delivery.clicked']);
});
