import { Webhook } from 'standardwebhooks';
import { eventually } from '../support/eventually.js';
import { decoded, keepHistory } from '../support/histories.js';
import { expectProblem } from '../support/http-client.js';
import { C } from '../support/inbox.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { addresses, startSend } from '../support/sending.js';
import { webhookSteps } from '../support/webhooks.js';

const platform = usePlatform();
const { hook, post, postMany, keyWith } = webhookSteps(platform);
const verify = (secret, { body, headers }) => new Webhook(secret).verify(body, headers);
const OWNING = ['webhooks:write', 'webhooks:read', 'events:read'];

test("a webhook gets the events of its patterns from then on, and the specification's library verifies them", async () => {
  const { api } = platform;
  await api.post('/groups', { name: 'Before' });
  const it = await hook(['group.*', 'custom.order.*']);
  await (await platform.newAccount()).post('/groups', { name: 'Foreign' });
  await post('other');
  await api.post('/groups', { name: 'After' });
  const { id } = await post('order.paid', { buyer: 'Zoë 🎉 zoe@x.test' });
  await it.untilDeliveries('delivered', 2);
  expect(it.types().toSorted()).toEqual(['custom.order.paid', 'group.created']);

  const request = it.server.requests.find(({ headers }) => headers['webhook-id'] === `evt_${id}`);
  const event = await api.get(`/events/${id}`);
  expect(verify(it.secret, request)).toEqual({ ...event, timestamp: event.createdAt });
  expect(() => verify(it.secret, { ...request, body: request.body.replace('Zoë', 'Eve') })).toThrow(/signature/);
  expect((await api.get(`${it.path}/attempts?eventId=${id}`)).items).toMatchObject([
    { succeeded: true, responseStatus: 200, responseExcerpt: 'Thanks', error: null },
  ]);

  const secret = it.secret.slice('whsec_'.length);
  const rows = await platform.sql`select * from webhooks`;
  expect(JSON.stringify([await api.get(it.path), await api.get('/audit-log'), rows, platform.logs])).not.toContain(
    secret,
  );
  const history = decoded(await platform.runOf(it).fetchHistory());
  for (const hidden of [secret, 'in-the-url', it.server.url, 'buyer', 'Thanks']) expect(history).not.toContain(hidden);
});

test('after a rotation both secrets verify until the overlap is over', async () => {
  const it = await hook();
  async function secretsThatVerify(...secrets) {
    const count = it.server.requests.length + 1;
    await post();
    await it.untilRequests(count);
    return secrets.map((secret) => {
      try {
        return Boolean(verify(secret, it.server.requests.at(-1)));
      } catch {
        return false;
      }
    });
  }
  const second = await platform.api.post(`${it.path}/rotate-secret`);
  expect(await secretsThatVerify(it.secret, second.secret)).toEqual([true, true]);
  await platform.sql`update webhooks set previous_secret_expires_at = now() where id = ${it.id}`;
  expect(await secretsThatVerify(it.secret, second.secret)).toEqual([false, true]);
  const third = await platform.api.post(`${it.path}/rotate-secret`, { overlapMinutes: 0 });
  expect(await secretsThatVerify(second.secret, third.secret)).toEqual([false, true]);
});

test('events from while no worker ran arrive once, and a newer webhook gets none of them', async () => {
  const older = await hook();
  await platform.stopWorker();
  await postMany(620);
  const newer = await hook();
  await post();
  await platform.startWorker();
  await older.untilDeliveries('delivered', 621);
  await newer.untilDeliveries('delivered', 1);
  expect([new Set(older.received().map(({ id }) => id)).size, older.server.requests.length]).toEqual([621, 621]);
  expect(newer.types()).toEqual(['custom.order.paid']);
});

test('an endpoint that hangs delays no other, and a request that hangs delays no other event', async () => {
  const [dead, slow, alive] = [await hook(['custom.many']), await hook(['custom.slow.*']), await hook()];
  dead.server.failNext({ hang: true }, { times: Infinity });
  slow.server.failNext({ hang: true });
  await postMany(30);
  await post('slow.first');
  await Promise.all([dead.untilRequests(10), slow.untilRequests(1)]);
  await post('slow.second');
  await Promise.all([alive.untilDeliveries('delivered', 32), slow.untilDeliveries('delivered', 1)]);
  // None of those that hang has timed out yet.
  expect((await platform.api.get(`${dead.path}/attempts`)).total).toBe(0);
  expect((await platform.api.get(`${slow.path}/attempts`)).total).toBe(1);
  await platform.api.until(`${slow.path}/attempts?succeeded=false`, { items: [{ error: { code: 'timedOut' } }] });
  for (const { path } of [dead, slow]) await platform.api.delete(path);
  await keepHistory('deleted', platform.runOf(slow));
});

test('410 disables it and tells its owner, who enables it and asks for what it missed', async () => {
  const ana = await signUp(platform, 'ana@x.test', ['admin']);
  const it = await hook(['custom.*'], { owner: ana, contactEmail: 'ops@x.test' });
  const first = await post('arrived');
  await it.untilDeliveries('delivered', 1);
  it.server.failNext({ status: 410 });
  await post('refused');
  await platform.api.until(it.path, { status: 'disabled', disabledReason: { code: 'gone' } });
  await expect(platform.runOf(it).result()).rejects.toMatchObject({ cause: { type: 'gone' } });
  await keepHistory('gone', platform.runOf(it));
  const title = `Your webhook to 127.0.0.1:${it.server.port} was disabled`;
  await ana.until(`${C}/notifications`, { items: [{ title }] });
  const mails = platform.relay.mails.filter(({ raw }) => String(raw).includes(title));
  expect(platform.relay.recipients().filter((to) => to === 'ops@x.test')).toHaveLength(1);
  expect(mails.map(({ raw }) => String(raw).includes('in-the-url'))).toContain(false);
  expect((await ana.get('/events?type=webhook.disabled')).items).toMatchObject([{ data: { code: 'gone' } }]);

  await post('missed');
  const since = { since: first.createdAt, onlyUndelivered: true };
  expectProblem(await ana.request('POST', `${it.path}/redeliver`, { body: since }), 409, 'WRONG_STATE', /Enable it/);
  it.server.forgetRequests();
  expect(await ana.patch(it.path, { status: 'enabled' })).toMatchObject({ disabledReason: null, failingSince: null });
  await post('new');
  await it.untilDeliveries('delivered', 2);
  expect(it.types()).toEqual(['custom.new']);
  await ana.post(`${it.path}/redeliver`, since);
  await it.untilDeliveries('delivered', 4);
  expect(it.types().toSorted()).toEqual(['custom.missed', 'custom.new', 'custom.refused']);
});

test('one event is sent again under the same id, unless the webhook does not take it', async () => {
  const { api } = platform;
  const it = await hook(['custom.order.*']);
  const [event, other] = [await post(), await post('other')];
  await it.untilDeliveries('delivered', 1);
  const asked = await api.request('POST', `${it.path}/deliveries`, { body: { eventId: event.id } });
  await api.until(asked.headers.location, { items: [{ status: 'delivered' }] });
  expect(it.server.requests.map(({ headers }) => headers['webhook-id'])).toEqual([
    `evt_${event.id}`,
    `evt_${event.id}`,
  ]);
  expect((await api.get(`${it.path}/attempts`)).total).toBe(2);
  expectProblem(
    await api.request('POST', `${it.path}/deliveries`, { body: { eventId: other.id } }),
    400,
    'NOT_SUBSCRIBED',
  );
});

test('a redelivery since a time goes through more than a page, back to before the webhook was made', async () => {
  await post('tooOld');
  await platform.sql`update events set created_at = now() - interval '2 hours' where type = 'custom.tooOld'`;
  await postMany(1_050);
  const it = await hook();
  const since = new Date(Date.now() - 3_600_000).toISOString();
  expect(await platform.api.post(`${it.path}/redeliver`, { since })).toMatchObject({ redeliveringSince: since });
  await it.untilDeliveries('delivered', 1_050);
  expect([it.server.requests.length, new Set(it.types())]).toEqual([1_050, new Set(['custom.many'])]);
  expect(await platform.api.get(it.path)).toMatchObject({ redeliveringSince: null });
});

test('a ping goes to that webhook alone, once, whatever its state, and its failure changes nothing', async () => {
  const { api } = platform;
  const [it, other] = [await hook(['talk.*']), await hook(['*'])];
  it.server.failNext({ status: 410 });
  await api.post(`${it.path}/ping`);
  await it.untilDeliveries('failed', 1);
  expect(await api.get(it.path)).toMatchObject({ status: 'enabled', failingSince: null });
  await api.patch(it.path, { status: 'disabled' });
  await api.post(`${it.path}/ping`);
  await it.untilDeliveries('delivered', 1);
  expect(verify(it.secret, it.server.requests[1])).toMatchObject({ type: 'webhook.pinged', entityId: it.id });
  await other.untilDeliveries('delivered', 2);
  expect(other.types().toSorted()).toEqual(['webhook.created', 'webhook.disabled']);
});

test('a redirect is not followed, and what an endpoint says is logged in short', async () => {
  const it = await hook();
  const answers = [
    { status: 307, headers: { location: '/elsewhere' } },
    { status: 500, body: `\0${'é'.repeat(100_000)}` },
    { drop: true },
  ];
  for (const [index, answer] of answers.entries()) {
    it.server.failNext(answer);
    await platform.api.post(`${it.path}/ping`);
    await it.untilDeliveries('failed', index + 1);
  }
  expect((await platform.api.get(`${it.path}/attempts?sort=createdAt`)).items).toMatchObject([
    { responseStatus: 307, error: { code: 'redirected' } },
    { responseStatus: 500, error: { code: 'refused' }, responseExcerpt: `\uFFFD${'é'.repeat(998)}…` },
    { responseStatus: null, error: { code: 'connectionLost' } },
  ]);
  expect(it.server.requests.map(({ path }) => path)).toEqual(['/hook', '/hook', '/hook']);
});

test('an operator pauses, resumes, retries and cancels from Temporal', async () => {
  const it = await hook();
  const run = platform.runOf(it);
  it.server.failNext({ status: 503, headers: { 'retry-after': '3600' } });
  await post('first');
  await it.untilRunSays(/^Trying again/);
  await run.signal('retry');
  await it.untilDeliveries('delivered', 1);
  await run.signal('pause');
  await it.untilRunSays(/^Paused/);
  await post('second');
  await it.untilDeliveries('pending', 1);
  expect(it.server.requests).toHaveLength(2);
  await run.signal('resume');
  await it.untilDeliveries('delivered', 2);
  await run.cancel();
  await platform.api.until(it.path, { status: 'disabled', disabledReason: { code: 'byHand' } });
  await keepHistory('steered', run);
});

test('the sweep starts a terminated run anew, and a new URL is tried at once', async () => {
  const [it, spare] = [await hook(), await hook(['talk.*'])];
  it.server.failNext({ status: 503, headers: { 'retry-after': '3600' } });
  await post();
  await it.untilRunSays(/^Trying again/);
  await platform.runOf(it).terminate();
  await platform.temporal.schedule.getHandle('sweep').trigger('ALLOW_ALL');
  await eventually(async () => expect((await platform.runOf(it).describe()).status.name).toBe('RUNNING'));
  await platform.api.patch(it.path, { url: spare.url });
  await spare.untilRequests(1);
});

describe('what its owner may read', () => {
  test('is all that it can ask for and is sent', async () => {
    const { api } = platform;
    const owner = await keyWith(...OWNING, 'groups:read');
    await expect(hook(['user.*'], { owner })).rejects.toThrow(/403.*may read no event of user\.\*/);
    await expect(hook(['*'], { owner: await keyWith('webhooks:write') })).rejects.toThrow(/403.*events:read/);
    const it = await hook(['*'], { owner });
    await api.post('/users', { email: 'ana@x.test' });
    await api.request('GET', '/users', { headers: { 'x-account': '999999' } });
    await api.post('/groups', { name: 'Staff' });
    await it.untilDeliveries('delivered', 2);
    await api.post(`${it.path}/redeliver`, { since: '2020-01-01T00:00:00Z' });
    await it.untilRequests(5);
    expect(new Set(it.types())).toEqual(new Set(['webhook.created', 'group.created', 'webhook.redeliveryRequested']));
    const [hidden] = (await api.get('/events?type=user.created')).items;
    expectProblem(
      await api.request('POST', `${it.path}/deliveries`, { body: { eventId: hidden.id } }),
      400,
      'NOT_SUBSCRIBED',
    );
  });

  test("cannot be had by pointing an admin's webhook elsewhere, or by reading its log", async () => {
    const { api } = platform;
    const [it, own] = [await hook(['user.*', 'custom.*']), await hook(['talk.*'])];
    const narrow = await keyWith(...OWNING);
    await api.post('/users', { email: 'ana@x.test' });
    await it.untilDeliveries('delivered', 1);
    expect((await narrow.get(`${it.path}/attempts`)).total).toBe(0);
    await api.patch(it.path, { status: 'paused' });
    await api.post('/users', { email: 'bo@x.test' });
    await post();
    await it.untilDeliveries('pending', 2);

    expect(await narrow.patch(it.path, { url: own.url, status: 'enabled' })).toMatchObject({ ownerId: narrow.id });
    await it.untilDeliveries('pending', 0);
    expect(own.types()).toEqual(['custom.order.paid']);
    expect((await it.untilDeliveries('failed', 1)).items).toMatchObject([{ error: { code: 'notPermitted' } }]);
  });

  test('is nothing once the key is revoked, which disables it and tells the admins', async () => {
    const [admin, owner] = [await signUp(platform, 'ana@x.test', ['admin']), await keyWith(...OWNING)];
    const it = await hook(['custom.*'], { owner });
    await platform.api.delete(`/api-keys/${owner.id}`);
    await post();
    await platform.api.until(it.path, { status: 'disabled', disabledReason: { code: 'ownerGone' } });
    await admin.until(`${C}/notifications`, { items: [{ title: expect.stringMatching(/was disabled$/) }] });
    expect(it.server.requests).toEqual([]);
    expect(await admin.patch(it.path, { status: 'enabled' })).toMatchObject({ ownerType: 'user', ownerId: admin.id });
  });
});

test('a private address is refused when it is given, and again when it is dialled', async () => {
  const it = await hook();
  const strict = await platform.clientFor(
    platform.api.accountId,
    await platform.startApi({ ALLOW_PRIVATE_TARGETS: '' }),
  );
  const create = (url) => strict.request('POST', '/webhooks', { body: { url, events: ['*'] } });
  expectProblem(await create(it.url), 400, 'PRIVATE_TARGET', /ALLOW_PRIVATE_TARGETS/);
  for (const url of [it.url.replace('http', 'ftp'), it.url.replace('//', '//me:pw@'), 'hook'])
    expectProblem(await create(url), 400, 'VALIDATION_FAILED', /http or https/);

  await platform.startWorker({ ALLOW_PRIVATE_TARGETS: '' });
  await platform.api.post(`${it.path}/ping`);
  expect((await it.untilDeliveries('failed', 1)).items).toMatchObject([{ error: { code: 'privateTarget' } }]);
  expect(it.server.connections).toBe(0);
  await platform.startWorker();
});

test('an account has at most 50, and its events are no longer dispatched once it has none', async () => {
  const { api } = platform;
  const it = await hook(['talk.*']);
  const create = () => api.request('POST', '/webhooks', { body: { url: it.url, events: ['talk.*'] } });
  const answers = await Promise.all(Array.from({ length: 51 }, create));
  expect(answers.filter(({ status }) => status !== 201).map(({ body }) => body.code)).toEqual(
    Array(2).fill('TOO_MANY_WEBHOOKS'),
  );
  for (const { id } of (await api.get('/webhooks?pageSize=50')).items) await api.delete(`/webhooks/${id}`);
  await eventually(async () =>
    expect(await platform.sql`select from dispatch_cursors where account_id = ${api.accountId}`).toHaveLength(0),
  );
});

test('each mail that leaves is an event, for messages within sentEventsUpTo', async () => {
  const { api } = platform;
  const it = await hook(['delivery.sent']);
  await api.patch('/accounts/current', { settings: { sentEventsUpTo: 3 } });
  await api.until((await startSend(api, addresses(4))).path, { status: 'completed' });
  const small = await startSend(api, addresses(3));
  await api.until(small.path, { status: 'completed' });
  expect((await api.get('/events?type=delivery.sent')).total).toBe(3);
  await it.untilRequests(3);
  const { items } = await api.get(`${small.path}/deliveries`);
  const sent = it.received().map(({ entityId, data }) => [entityId, data.bulkMessageId, data.userId]);
  expect(sent.map(([, ...ids]) => ids)).toEqual(expect.arrayContaining(items.map(({ userId }) => [small.id, userId])));
  expect(new Set(sent.map(([entityId]) => entityId)).size).toBe(3);
});

describe('retention', () => {
  async function applyRetention() {
    const schedule = platform.temporal.schedule.getHandle('event-retention');
    const before = (await schedule.describe()).info.numActionsTaken;
    await schedule.trigger('ALLOW_ALL');
    const { action } = await eventually(async () => {
      const { info } = await schedule.describe();
      expect(info.numActionsTaken).toBeGreaterThan(before);
      return info.recentActions.at(-1);
    });
    await keepHistory('removed', platform.temporal.workflow.getHandle(action.workflow.workflowId));
  }
  const age = (days, { accountId }) =>
    platform.sql`update events set created_at = now() - ${days} * interval '1 day' where account_id = ${accountId}`;
  const typesLeft = async () => (await platform.api.get('/audit-log?sort=position')).items.map(({ type }) => type);

  test("removes what is older than the account's setting, but not an event that is still on its way", async () => {
    const [{ api }, neighbour] = [platform, await platform.newAccount()];
    await api.patch('/accounts/current', { settings: { eventRetentionDays: 30 } });
    await postMany(5_100);
    const it = await hook();
    await post('arrived');
    await it.untilDeliveries('delivered', 1);
    it.server.failNext({ status: 503, headers: { 'retry-after': '3600' } });
    await post('waiting');
    await it.untilRunSays(/^Trying again/);
    for (const account of [api, neighbour]) await age(31, account);
    await post('young');
    await applyRetention();
    expect(await typesLeft()).toEqual(['custom.waiting', 'custom.young']);
    expect((await api.get(`${it.path}/attempts`)).total).toBe(1);
    expect((await neighbour.get('/events')).total).toBe(2);

    await platform.runOf(it).signal('retry');
    await it.untilDeliveries('pending', 0);
    await applyRetention();
    expect(await typesLeft()).toEqual(['custom.young']);
  });
});
