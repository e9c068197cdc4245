import { setTimeout as sleep } from 'node:timers/promises';
import { inTransaction } from '../../db/database.js';
import { appendEvent } from '../../db/events/event-log.js';
import { eventually } from '../support/eventually.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { openStream } from '../support/inbox.js';
import { signUp } from '../support/people.js';
import { usePlatform } from '../support/platform.js';
import { storeEntry } from '../support/stored-entries.js';
import { webhookSteps } from '../support/webhooks.js';

// Reading needs no worker.
const platform = usePlatform({ worker: false });
const { post, postMany, keyWith } = webhookSteps(platform);

const typesAt = async (path, reader = platform.api) => (await reader.get(path)).items.map(({ type }) => type);
const follow = (reader, query = '', headers = {}) => openStream(reader, { path: '/events/stream', query, headers });
const typesOf = (stream) => stream.dataOf('message').map(({ type }) => type);
const untilTypes = (stream, types) => eventually(() => expect(typesOf(stream)).toEqual(types));
const caughtUp = (stream) => eventually(() => expect(stream.dataOf('caughtUp')).not.toEqual([]));

/** Records an event, and commits once `whileOpen` has settled. */
const record = (type, whileOpen: () => unknown, data = {}) =>
  inTransaction({ db: platform.db, accountId: platform.api.accountId, actor: { type: 'system' } }, async (scope) => {
    await appendEvent(scope, type, null, data);
    await whileOpen();
  });

describe('the list', () => {
  test('a transaction that commits late is not passed by, and holds up no other', async () => {
    const { api } = platform;
    let seen;
    await record('custom.slow', async () => {
      await post('quick');
      [seen] = (await api.get('/events?type=custom.*')).items;
    });
    const { items } = await api.get(`/events?sort=position&afterPosition=${seen.position}`);
    expect([seen, ...items]).toMatchObject([
      { type: 'custom.quick' },
      { type: 'custom.slow', position: seen.position + 1 },
    ]);
    expect(items[0].id).toBeLessThan(seen.id);
  });

  test('a reader and a stream that keep up with eight writers get each committed event once', async () => {
    const { api } = platform;
    const stream = await follow(api);
    await caughtUp(stream);
    const [{ position: start }] = stream.dataOf('caughtUp');
    const committed: string[] = [];
    async function write(writer) {
      for (let n = 0; n < 25; n++) {
        const name = `${writer}.${n}`;
        const end = () => sleep(Math.random() * 15).then(() => n % 5 === 4 && Promise.reject(new Error('Rolled back')));
        await record('custom.written', end, { name }).then(
          () => committed.push(name),
          (error) => expect(error.message).toBe('Rolled back'),
        );
      }
    }
    const writing = Promise.all([0, 1, 2, 3, 4, 5, 6, 7].map(write));
    const read: any[] = [];
    await eventually(async () => {
      const after = read.at(-1)?.position ?? start;
      read.push(...(await api.get(`/events?sort=position&pageSize=20&afterPosition=${after}`)).items);
      expect(read).toHaveLength(160);
    });
    await writing;
    expect(read.map(({ data }) => data.name).toSorted()).toEqual(committed.toSorted());
    expect(read.map(({ position }) => position)).toEqual(read.map((_, index) => start + 1 + index));
    await eventually(() => expect(stream.dataOf('message')).toEqual(read));
    stream.close();
  });

  test('the events of one transaction keep their order across the pages of a cursor', async () => {
    await postMany(25);
    const numbers: number[] = [];
    for (let path = '/events?type=custom.many&sort=position&pageSize=10', page; path;) {
      page = await platform.api.get(path);
      numbers.push(...page.items.map(({ data }) => data.n));
      path = page.nextCursor && `/events?type=custom.many&sort=position&pageSize=10&cursor=${page.nextCursor}`;
    }
    expect(numbers).toEqual(Array.from({ length: 25 }, (_, index) => index + 1));
  });

  test('a pattern takes whole parts of a type, and one that can never fit is refused', async () => {
    for (const name of ['order.paid', 'order.item.added', 'orders', 'or_er.paid']) await post(name);
    expect(await typesAt('/events?type=custom.order.*')).toEqual(['custom.order.item.added', 'custom.order.paid']);
    expect(await typesAt('/events?type=custom.or_er.*,account.created')).toEqual([
      'custom.or_er.paid',
      'account.created',
    ]);
    for (const pattern of ['entri.*', 'entry.redy', 'entry*', '*.ready', 'access.*', 'custom'])
      expectProblem(
        await platform.api.request('GET', `/events?type=${pattern}`),
        400,
        'VALIDATION_FAILED',
        /No event fits/,
      );
  });

  test('people see the events whose subject they may read', async () => {
    const { api } = platform;
    await api.post('/users', { email: 'ana@x.test' });
    await api.post('/groups', { name: 'Staff' });
    await post();
    const reader = await keyWith('events:read', 'groups:read');
    expect(await reader.get('/events')).toMatchObject({
      total: 2,
      items: [{ type: 'custom.order.paid' }, { type: 'group.created' }],
    });
    const [hidden] = (await api.get('/events?type=user.created')).items;
    expect(await api.get(`/events/${hidden.id}`)).toEqual(hidden);
    expectProblem(await reader.request('GET', `/events/${hidden.id}`), 404, 'NOT_FOUND');
    expect(await typesAt(`/events/timeline?entityType=user&entityId=${hidden.entityId}`, reader)).toEqual([]);
  });

  test("an entry's timeline takes in its parts and custom events, and whole-number ids do not mix", async () => {
    const { api } = platform;
    const [entry, other] = [await storeEntry(platform, api), await storeEntry(platform, api)];
    const ana = await signUp(platform, 'ana@x.test', []);
    for (const { id } of [entry, other]) await ana.post(`/entries/${id}/flags`, { flagType: 'spamCommercials' });
    await api.post('/events', { type: 'custom.invoiced', entityId: entry.id });
    const { items } = await api.get(`/events/timeline?entityType=entry&entityId=${entry.id}`);
    expect(
      items
        .slice(-3)
        .map(({ type }) => type)
        .toSorted(),
    ).toEqual(['custom.invoiced', 'entry.flagged', 'flag.created']);
    expect(JSON.stringify(items)).not.toContain(other.id);

    const flag = items.find(({ type }) => type === 'flag.created');
    await api.post('/events', { type: 'custom.unrelated', entityId: flag.entityId });
    expect(await typesAt(`/events/timeline?entityType=flag&entityId=${flag.entityId}`)).toEqual(['flag.created']);
  });
});

describe('custom events', () => {
  test('one is kept as it was posted, once for each Idempotency-Key', async () => {
    const { api } = platform;
    const body = {
      type: 'custom.order.paid',
      entityId: '7',
      data: { note: '<é>', entryId: 'x'.repeat(9000), n: [null] },
    };
    const request = { body, headers: { 'idempotency-key': 'order-7' } };
    const first = await api.request('POST', '/events', request);
    await api.request('POST', '/events', request);
    expect((await api.get('/events?entityType=custom')).items).toMatchObject([{ ...body, ...first.body }]);
    expect(await api.get(first.headers.location)).toMatchObject(body);
  });

  test.each([
    [{ type: 'entry.ready' }, /custom\./],
    [{ type: 'custom.' }, /custom\./],
    [{ type: 'custom.order.*' }, /custom\./],
    [{ type: 'custom.big', data: { text: 'é'.repeat(33_000) } }, /64 KB/],
  ])('nobody can forge an event or post a huge one (%#)', async (body, advice) => {
    expectProblem(await platform.api.request('POST', '/events', { body }), 400, 'VALIDATION_FAILED', advice);
  });
});

describe('the stream', () => {
  test('it starts with the next event, and goes on in another process from Last-Event-ID', async () => {
    await post('before');
    const stream = await follow(platform.api, '?type=custom.*');
    await caughtUp(stream);
    await platform.api.post('/groups', { name: 'Unwanted' });
    await post('first');
    await untilTypes(stream, ['custom.first']);
    stream.close();
    await postMany(450);

    const elsewhere = httpClient(await platform.startApi(), platform.api.apiKey);
    const resumed = await follow(elsewhere, '?type=custom.*&lastEventId=0', {
      'last-event-id': stream.events.at(-1).id,
    });
    await caughtUp(resumed);
    await post('last');
    await untilTypes(resumed, [...Array(450).fill('custom.many'), 'custom.last']);
    expect(resumed.dataOf('expired')).toEqual([]);
    resumed.close();
  });

  test('it loses what its reader loses, and ends with their session or key', async () => {
    const { api } = platform;
    await api.post('/roles', { name: 'watcher', permissions: ['events:read', 'groups:read'] });
    const [ana, key] = [await signUp(platform, 'ana@x.test', ['watcher']), await keyWith('events:read')];
    const [ofAna, ofKey] = [await follow(ana), await follow(key)];
    await api.post('/groups', { name: 'Seen' });
    await untilTypes(ofAna, ['group.created']);
    await api.patch('/roles/watcher', { permissions: ['events:read'] });
    await api.post('/groups', { name: 'Unseen' });
    await post();
    await untilTypes(ofAna, ['group.created', 'custom.order.paid']);
    await untilTypes(ofKey, ['custom.order.paid']);

    await ana.post('/auth/logout');
    await api.delete(`/api-keys/${key.id}`);
    await Promise.all([ofAna.ended, ofKey.ended]);
    expect([typesOf(ofAna).length, typesOf(ofKey).length]).toEqual([2, 1]);
  });

  test('it says which positions have expired, and refuses an id that is none', async () => {
    const { api } = platform;
    await post();
    await platform.sql`delete from events where account_id = ${api.accountId} and position <= 2`;
    const stream = await follow(api, '?lastEventId=0&follow=false');
    await stream.ended;
    expect(stream.events).toMatchObject([
      { event: 'expired', data: { from: 1, through: 2 } },
      { event: 'message', id: '3' },
      { event: 'caughtUp', id: '3' },
    ]);
    const refused = await api.request('GET', '/events/stream', { headers: { 'last-event-id': 'evt_3' } });
    expectProblem(refused, 400, 'VALIDATION_FAILED');
  });
});
