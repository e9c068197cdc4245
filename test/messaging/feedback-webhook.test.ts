import fc from 'fast-check';
import { eventually } from '../support/eventually.js';
import { expectProblem } from '../support/http-client.js';
import { addWebhook, eventOf, finishedSend, secondsAgo } from '../support/mail-events.js';
import { usePlatform } from '../support/platform.js';
import { addresses, deliveriesOf, expectEachOnce, startSend } from '../support/sending.js';
import { linkSteps } from '../support/sign-in-links.js';
import { gateAfter } from '../support/smtp-relay.js';
import { useSendGrid } from '../support/sendgrid-server.js';

const sendGrid = await useSendGrid();
const platform = usePlatform({ settings: sendGrid.settings });
let api;
let webhook;

beforeEach(async () => {
  api = platform.api;
  webhook = await addWebhook(api);
});

const HARD = { type: 'bounce', reason: '550 5.1.1 No such user' };
const isoOf = (seconds) => new Date(seconds * 1000).toISOString();
const now = async ({ bulkMessageId, email }) => (await deliveriesOf(api, { id: bulkMessageId }))[email];
const suppressed = async () =>
  Object.fromEntries((await api.get('/suppressions?pageSize=1000')).items.map(({ email, reason }) => [email, reason]));
const eventsOf = async (entityType) => (await api.get(`/events?entityType=${entityType}&sort=createdAt`)).items;

describe('the signature', () => {
  test('holds for the exact bytes, closing CR LF included, and for no others', async () => {
    const [ana] = (await finishedSend(api, ['ana@x.test'])).deliveries;
    const body = `[\n ${JSON.stringify(eventOf(ana, 'delivered', { response: '250 Grüße' }))} ]\r\n`;
    const { raw, headers } = webhook.signed(body);
    const other = await addWebhook(api);
    const forgeries = [
      { headers, raw: body.trimEnd() },
      { headers, raw: body.replace('250', '251') },
      { raw, headers: { ...headers, 'x-twilio-email-event-webhook-timestamp': '1' } },
      { raw, headers: { ...headers, 'x-twilio-email-event-webhook-signature': 'not base64!' } },
      { raw },
      other.signed(body),
    ];
    for (const forgery of forgeries) expectProblem(await webhook.request(forgery), 403, 'INVALID_SIGNATURE');
    expect((await now(ana)).status).toBe('processed');

    expect((await webhook.request({ raw, headers })).body).toEqual({ accepted: 1, ignored: 0 });
    expect(await now(ana)).toMatchObject({ status: 'delivered', detail: '250 Grüße' });
  });

  test('needs a usable key of a provider in that account, which may have been deleted since', async () => {
    for (const sendgridWebhookKey of [undefined, 'your-webhook-verification-key']) {
      const keyless = await addWebhook(api, { sendgridWebhookKey });
      expectProblem(await keyless.request(keyless.signed('[]')), 409, 'NO_WEBHOOK_KEY', /sendgridWebhookKey/);
    }
    const elsewhere = `/mail-events/${platform.defaultAccountId}/${webhook.provider.id}`;
    expectProblem(await webhook.request(webhook.signed('[]'), elsewhere), 404, 'NOT_FOUND');
    expectProblem(await webhook.request(webhook.signed('{}')), 400, 'NOT_A_BATCH');
    expectProblem(await webhook.request(webhook.signed('[{')), 400, 'MALFORMED_JSON');
    await api.delete(`/email-providers/${webhook.provider.id}`);
    expect(await webhook.post()).toEqual({ accepted: 0, ignored: 0 });
  });
});

test('each kind of event gives its status, code and suppression', async () => {
  const cases = [
    ['processed', {}, 'processed', null],
    ['deferred', { response: '451 Later' }, 'deferred', 'tryLater'],
    ['delivered', { response: '250 OK' }, 'delivered', null],
    ['bounce', HARD, 'bounce', 'recipientRefused'],
    ['bounce', { type: 'blocked', reason: '554 5.7.1 Listed' }, 'bounce', 'refusedByPolicy'],
    ['dropped', { reason: 'Bounced Address' }, 'dropped', 'addressSuppressed'],
    ['dropped', { reason: 'Unsubscribed Address' }, 'dropped', 'userUnsubscribeFromThisGroup'],
    ['dropped', { reason: 'Invalid' }, 'dropped', 'emailNotResolvedToValidEmailAddress'],
    ['dropped', { reason: 'Invalid SMTPAPI header' }, 'dropped', 'sendGridError'],
    ['spamreport', {}, 'processed', null],
  ] as const;
  const { path, deliveries } = await finishedSend(api, addresses(cases.length));
  await webhook.post(...cases.map(([event, fields], index) => eventOf(deliveries[index], event, fields)));

  const after = await Promise.all(deliveries.map(now));
  expect(after.map(({ status, errorCode }) => [status, errorCode])).toEqual(cases.map((row) => row.slice(2)));
  expect(after[1]).toMatchObject({ detail: '451 Later', nextAttemptAt: null });
  expect(await suppressed()).toEqual({ 'p3@x.test': 'hardBounce', 'p9@x.test': 'complaint' });
  expect(await api.get(path)).toMatchObject({
    status: 'completed',
    counts: { waiting: 0, processed: 2, deferred: 1, delivered: 1, bounce: 2, dropped: 4, spamReported: 1 },
  });
});

test('what is not about our addressees is ignored, and no odd event fails a full batch', async () => {
  const [ana, bo] = (await finishedSend(api, ['ana@x.test', 'bo@xn--bcher-kva.test'])).deliveries;
  const stranger = await platform.newAccount();
  const [theirs] = (await finishedSend(stranger, ['ana@x.test'])).deliveries;
  const ignored = [
    null,
    'text',
    [],
    { event: 'account_status_change', type: 'reactivate', timestamp: 1 },
    eventOf(ana, 'bounce', { callboard_delivery: undefined }),
    eventOf(ana, 'bounce', { callboard_delivery: "x' or 1=1" }),
    eventOf({ ...ana, position: 99_999_999_999 }, 'bounce'),
    eventOf({ ...ana, position: 3 }, 'bounce'),
    eventOf(ana, 'bounce', { email: 'copy@x.test' }),
    eventOf(ana, 'bounce', { timestamp: 1e30 }),
    eventOf(ana, 'constructor'),
    eventOf(theirs, 'bounce'),
  ];
  const opens = Array.from({ length: 3500 }, () => eventOf(ana, 'open'));
  expect(JSON.stringify(opens).length).toBeGreaterThan(768 * 1024);
  const odd = [
    eventOf(ana, 'delivered', { response: `a\0b\ud800${'x'.repeat(5000)}`, timestamp: String(secondsAgo(5)) }),
    eventOf(bo, 'delivered', { email: 'BO@Bücher.test', response: { nested: true } }),
  ];

  expect(await webhook.post(...ignored, ...odd, ...opens)).toEqual({ accepted: 3502, ignored: ignored.length });
  expect(await now(ana)).toMatchObject({ status: 'delivered', detail: expect.stringMatching(/^a�b�x{995}…$/) });
  expect(await now(bo)).toMatchObject({ status: 'delivered', detail: null });
  expect((await stranger.get('/deliveries')).items).toMatchObject([{ status: 'processed' }]);
  expect(await suppressed()).toEqual({});
});

test('engagement keeps its first times beside the status, and each change is one event with no address', async () => {
  const [ana] = (await finishedSend(api, ['ana@x.test'])).deliveries;
  const [first, second] = [secondsAgo(50), secondsAgo(40)];
  const batches = [
    [eventOf(ana, 'open', { timestamp: second })],
    [eventOf(ana, 'click', { timestamp: first }), eventOf(ana, 'click', { timestamp: second })],
    [eventOf(ana, 'delivered')],
    [eventOf(ana, 'deferred'), eventOf(ana, 'processed')],
  ];
  for (const batch of [...batches, ...batches]) await webhook.post(...batch);

  expect(await now(ana)).toMatchObject({ status: 'delivered', openedAt: isoOf(first), clickedAt: isoOf(first) });
  const events = (await eventsOf('delivery')).filter(({ type }) => type !== 'delivery.sent');
  expect(events.map(({ type }) => type)).toEqual(['delivery.opened', 'delivery.clicked', 'delivery.delivered']);
  expect(events[0].data).toEqual({ bulkMessageId: ana.bulkMessageId, position: 1, userId: ana.userId });
  expect(JSON.stringify(events)).not.toContain('@');
});

test('any order, repeats and concurrent batches give what one batch in order gives', async () => {
  const RUNS = 25;
  const groups = { template: { unsubscribeGroups: ['news', 'offers'] } };
  // Each run has two people who get their events in order, and two twins. All four got both messages.
  const sends = [
    await finishedSend(api, addresses(RUNS * 4), groups),
    await finishedSend(api, addresses(RUNS * 4), groups),
  ];
  const kinds = 'processed deferred delivered dropped bounce open click spamreport unsubscribe group_resubscribe';
  const happening = fc.record({
    send: fc.nat(1),
    person: fc.nat(1),
    event: fc.constantFrom(...kinds.split(' ')),
    fields: fc.record({
      timestamp: fc.integer({ min: secondsAgo(63), max: secondsAgo(60) }),
      type: fc.constantFrom('bounce', 'blocked'),
      reason: fc.constantFrom('Invalid', '550 No'),
    }),
  });
  const stories = fc.array(happening, { minLength: 1, maxLength: 30, size: 'max' }).chain((story) => {
    const twice = [...story, ...story];
    return fc.tuple(
      fc.constant(story),
      fc.shuffledSubarray(twice, { minLength: twice.length }),
      fc.integer({ min: 1, max: 8 }),
    );
  });

  async function stateOf(email) {
    const { items } = await api.get(`/deliveries?email=${email}`);
    const left = await platform.sql`
      select unsubscribe_group from group_opt_outs where (account_id, email) = (${api.accountId}, ${email}) order by 1`;
    return {
      deliveries: items.map(({ status, errorCode, detail, openedAt, clickedAt, spamReportedAt, unsubscribedAt }) => [
        [status, errorCode, detail?.startsWith('250') || detail],
        [openedAt, clickedAt, spamReportedAt, unsubscribedAt],
      ]),
      suppression: (await suppressed())[email],
      left: [...left],
    };
  }

  let next = 0;
  const property = fc.asyncProperty(stories, async ([story, shuffled, batches]) => {
    const [inOrder, twin] = [next, (next += 4) - 2];
    const about = (first) => (it) => eventOf(sends[it.send].deliveries[first + it.person], it.event, it.fields);
    await webhook.post(...story.toSorted((a, b) => a.fields.timestamp - b.fields.timestamp).map(about(inOrder)));
    const share = (batch) => shuffled.filter((_, index) => index % batches === batch).map(about(twin));
    await Promise.all(Array.from({ length: batches }, (_, batch) => webhook.post(...share(batch))));
    for (const person of [0, 1])
      expect(await stateOf(`p${twin + person}@x.test`)).toEqual(await stateOf(`p${inOrder + person}@x.test`));
  });
  await fc.assert(property, { numRuns: RUNS, endOnFailure: true });
  expect(await platform.sql`select from group_opt_outs where account_id = ${api.accountId}`).not.toHaveLength(0);

  for (const send of sends) {
    const rows = Object.values<any>(await deliveriesOf(api, send));
    expect((await api.get(send.path)).counts).toMatchObject({
      bounce: rows.filter((row) => row.status === 'bounce').length,
      opened: rows.filter((row) => row.openedAt).length,
    });
  }
});

describe('beside a running send', () => {
  test("what SendGrid was given comes back in its events, even before its 202, and a copy's bounce is not ours", async () => {
    const own = await addWebhook(api, { sends: true, apiKey: sendGrid.apiKey });
    const eventAbout = (mail, email, event) => ({
      ...mail.custom_args,
      ...mail.personalizations[0].custom_args,
      email,
      event,
      timestamp: secondsAgo(0),
    });
    sendGrid.rule = async (mail) => {
      if (mail.to === 'early@x.test') await own.post(eventAbout(mail, mail.to, 'delivered'));
    };
    const message = await finishedSend(api, ['early@x.test', 'late@x.test'], { template: { bcc: 'archive@x.test' } });
    const events = sendGrid.mails.flatMap((mail) => [
      eventAbout(mail, mail.to, 'delivered'),
      eventAbout(mail, 'archive@x.test', 'bounce'),
    ]);
    expect(await own.post(...events)).toEqual({ accepted: 2, ignored: 2 });

    const same = { status: 'delivered', detail: null, attempts: 1, repeated: false, providerId: own.provider.id };
    expect(await Promise.all(message.deliveries.map(now))).toMatchObject([same, same]);
    expect([sendGrid.mails.length, await suppressed()]).toEqual([2, {}]);
  });

  test("an event that overtakes the sender's outcome stands, and counts the attempt", async () => {
    const gate = gateAfter(0);
    platform.relay.rules.stored = gate.rule;
    const message = await startSend(api, ['ana@x.test']);
    await eventually(() => expect(gate.held).toBe(1));
    const ana = { bulkMessageId: message.id, position: 1, email: 'ana@x.test' };
    await webhook.post(eventOf(ana, 'delivered', { response: '250 Taken' }));
    gate.open();

    await api.until(message.path, { status: 'completed', counts: { delivered: 1, processed: 0, waiting: 0 } });
    expect(await now(ana)).toMatchObject({ detail: '250 Taken', attempts: 1, providerId: webhook.provider.id });
    expectEachOnce(platform.relay, ['ana@x.test']);
  });

  test('a batch cannot deadlock with a sender that takes the same rows in another order', async () => {
    const { sql } = platform;
    const { id, deliveries } = await finishedSend(api, addresses(2));
    const { posted } = await sql.begin(async (sender) => {
      const touch = (position) =>
        sender`update deliveries set attempts = 2 where (bulk_message_id, position) = (${id}, ${position})`;
      await sender`select from bulk_messages where id = ${id} for share`;
      await touch(2);
      const batch = webhook.post(...deliveries.map((delivery) => eventOf(delivery, 'delivered')));
      const waiting = () =>
        sql`select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
      await eventually(async () => expect(await waiting()).toHaveLength(1));
      await touch(1);
      return { posted: batch };
    });
    await posted;
    const both = { status: 'delivered', attempts: 2 };
    expect(await Promise.all(deliveries.map(now))).toMatchObject([both, both]);
  });

  test('batches about the very mails in flight lose nothing, and cause no repeat', async () => {
    const { relay } = platform;
    const posts: Promise<unknown>[] = [];
    const seen: object[] = [];
    relay.rules.stored = (email) => {
      const key = /^Message-ID: <([^@]+)@/im.exec(relay.mails.at(-1).raw.toString())?.[1];
      seen.unshift(eventOf({ email } as any, 'delivered', { callboard_delivery: key }));
      if (seen.length % 4 === 0) posts.push(webhook.post(...seen.slice(0, 12)));
    };
    const message = await startSend(api, addresses(120));
    await api.until(message.path, { status: 'completed' });
    await Promise.all(posts);

    expect((await api.get(message.path)).counts).toMatchObject({ delivered: 120, repeated: 0 });
    expectEachOnce(relay, addresses(120));
  });
});

test("retry-failed lifts the message's own bounces, and events of the old attempt are void", async () => {
  const earlier = await finishedSend(api, ['other@x.test']);
  await webhook.post(eventOf(earlier.deliveries[0], 'bounce', HARD));
  const message = await finishedSend(api, ['ana@x.test', 'bo@x.test', 'cy@x.test']);
  const [ana, bo, cy] = message.deliveries;
  const old = [...message.deliveries.map((it) => eventOf(it, 'bounce', HARD)), eventOf(bo, 'spamreport')];
  await webhook.post(...old);
  await api.post('/suppressions', { email: cy.email });

  await api.post(`${message.path}/retry-failed`);
  await api.until(message.path, { status: 'completed', counts: { processed: 1, dropped: 2 } });
  await webhook.post(...old, eventOf(ana, 'deferred', { timestamp: secondsAgo(70) }));
  expect((await now(ana)).status).toBe('processed');
  expect(await suppressed()).toEqual({ 'other@x.test': 'hardBounce', [bo.email]: 'complaint', [cy.email]: 'manual' });

  await webhook.post(eventOf(ana, 'bounce', { ...HARD, timestamp: secondsAgo(0) }));
  expect([(await now(ana)).status, (await suppressed())[ana.email]]).toEqual(['bounce', 'hardBounce']);
});

describe('choices', () => {
  const news = { template: { unsubscribeGroups: ['news'] } };
  const statusOfNext = async (request) => (await finishedSend(api, ['ana@x.test'], request)).deliveries[0].status;

  test("an unsubscribe leaves the message's groups, until a later resubscribe", async () => {
    const [ana] = (await finishedSend(api, ['ana@x.test'], news)).deliveries;
    const left = eventOf(ana, 'group_unsubscribe', { timestamp: secondsAgo(50) });
    await webhook.post(left);
    await webhook.post(eventOf(ana, 'group_resubscribe', { timestamp: secondsAgo(55) }));
    expect([await statusOfNext(news), await statusOfNext({})]).toEqual(['dropped', 'processed']);

    await webhook.post(eventOf(ana, 'group_resubscribe', { timestamp: secondsAgo(40) }));
    await webhook.post(left);
    expect(await statusOfNext(news)).toBe('processed');
  });

  test('a late event does not undo what was chosen here since', async () => {
    const [ana] = (await finishedSend(api, ['ana@x.test'])).deliveries;
    await api.patch(`/users/${ana.userId}`, { optedOut: true });
    await webhook.post(eventOf(ana, 'group_resubscribe'));
    expect(await statusOfNext({})).toBe('dropped');

    await api.patch(`/users/${ana.userId}`, { optedOut: false });
    await webhook.post(eventOf(ana, 'unsubscribe', { timestamp: secondsAgo(30) }));
    expect(await statusOfNext({})).toBe('processed');
  });
});

describe('suppression', () => {
  test('keeps bulk mail away until it is removed, and a repeated event does not bring it back', async () => {
    const [ana] = (await finishedSend(api, ['ana@x.test'])).deliveries;
    const bounce = eventOf(ana, 'bounce', HARD);
    await webhook.post(bounce);
    const { items } = await api.get('/suppressions?email=ANA@x.test&reason=hardBounce');
    expect(items).toMatchObject([{ detail: HARD.reason, bulkMessageId: ana.bulkMessageId }]);
    expect((await finishedSend(api, [ana.email])).deliveries).toMatchObject([{ errorCode: 'addressSuppressed' }]);

    await api.delete(`/suppressions/${items[0].id}`);
    await webhook.post(bounce);
    expect((await finishedSend(api, [ana.email])).deliveries).toMatchObject([{ status: 'processed' }]);
    const events = await eventsOf('suppression');
    expect(events.map(({ type }) => type)).toEqual(['suppression.added', 'suppression.removed']);
    expect(JSON.stringify(events)).not.toContain('@');
  });

  test('never blocks sign-in mail', async () => {
    const { addUser, receive } = linkSteps(platform);
    const { email } = await addUser();
    const entry = await api.post('/suppressions', { email: email.toUpperCase(), detail: 'Asked by phone' });
    expect(entry).toMatchObject({ email, reason: 'manual' });
    expect(await api.post('/suppressions', { email })).toEqual(entry);
    expect((await receive()).token).toEqual(expect.any(String));
  });
});
