import { createHash, randomUUID } from 'node:crypto';
import { TemporalGateway } from '../../adapters/temporal/temporal-gateway.js';
import { Chance } from '../../bench/drill/chance.js';
import { createEndpoint } from '../../bench/drill/receivers/endpoint.js';
import { sampleList } from '../../bench/messaging/sample-mail.js';
import { startCluster } from '../../bench/support/cluster.js';
import { eventually } from '../support/eventually.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { openStream } from '../support/inbox.js';
import { sampleVideo } from '../support/sample-media.js';
import { createDatabase, retireNamespace, scratchFolder, shared, uniqueName } from '../support/shared-services.js';
import { signInMail } from '../support/sign-in-mail.js';
import { startRelay } from '../support/smtp-relay.js';

const namespace = uniqueName();
let cluster, relay, temporal, one, two;

beforeAll(async () => {
  relay = await startRelay();
  temporal = new TemporalGateway({ address: shared.temporal.address, namespace });
  cluster = await startCluster(scratchFolder(), {
    DATABASE_URL: await createDatabase(),
    TEMPORAL_ADDRESS: shared.temporal.address,
    TEMPORAL_NAMESPACE: namespace,
    SMTP_URL: relay.url,
    ALLOW_PRIVATE_TARGETS: '127.0.0.1',
  });
  [one, two] = cluster.urls.map((url) => httpClient(url, cluster.apiKey));
  await one.patch('/accounts/current', { settings: { magicLinkSignUp: true } });
});

afterAll(async () => {
  await Promise.all([cluster?.stop(), relay.close()]);
  await retireNamespace(temporal.connection, namespace);
  await temporal.close();
});

const publicPost = ({ url }, path, body) => httpClient(url, undefined).request('POST', path, { body });
const statusesOf = (answers) => answers.map(({ status }) => status).toSorted();

async function linkFor(email) {
  expect((await publicPost(one, '/auth/magic-link', { email })).status).toBe(202);
  return (await signInMail(relay, email)).token;
}

test("one API's link works at the other, whose session the first renews and ends for both", async () => {
  const { tokens } = (await publicPost(two, '/auth/magic-login', { token: await linkFor('ana@example.com') })).body;
  expect(await httpClient(one.url, tokens.accessToken).get('/auth/me')).toMatchObject({ email: 'ana@example.com' });

  const renewed = await publicPost(one, '/auth/refresh', { refreshToken: tokens.refreshToken });
  const [atOne, atTwo] = cluster.urls.map((url) => httpClient(url, renewed.body.accessToken));
  await atTwo.get('/auth/me');
  await atOne.post('/auth/logout', {});
  await eventually(async () => expect((await atTwo.request('GET', '/auth/me')).status).toBe(401), 10_000);
});

test('a link that is opened at both at once works once', async () => {
  const token = await linkFor('ben@example.com');
  const answers = await Promise.all([one, two, one, two].map((api) => publicPost(api, '/auth/magic-login', { token })));
  expect(statusesOf(answers)).toEqual([200, 401, 401, 401]);
});

test('they count towards the same rate limit', async () => {
  const answers: any[] = [];
  for (const api of [one, two, one, two, one, two])
    answers.push(await publicPost(api, '/auth/magic-link', { email: 'eager@example.com' }));
  expect(statusesOf(answers.slice(0, 5))).toEqual([202, 202, 202, 202, 202]);
  expect(answers[5].status).toBe(429);

  const remaining = async (api) => Number((await api.request('GET', '/users')).headers['x-ratelimit-remaining']);
  const before = await remaining(one);
  expect(await remaining(two)).toBe(before - 1);
});

test('a stream tells what happens at the other API, and goes on there from where it was', async () => {
  const where = { path: '/events/stream', query: '?type=custom.door' };
  const told = (stream) => stream.events.filter(({ data }) => data?.type === 'custom.door');
  const doorsOf = (stream) => told(stream).map(({ data }) => data.entityId);
  const first = await openStream(one, where);
  await two.post('/events', { type: 'custom.door', entityId: 'north' });
  await eventually(() => expect(doorsOf(first)).toEqual(['north']));
  first.close();

  await one.post('/events', { type: 'custom.door', entityId: 'east' });
  const second = await openStream(two, { ...where, headers: { 'last-event-id': told(first)[0].id } });
  await one.post('/events', { type: 'custom.door', entityId: 'south' });
  await eventually(() => expect(doorsOf(second)).toEqual(['east', 'south']));
  second.close();
});

test('an upload whose parts go to both becomes one entry, which both serve', async () => {
  const { bytes } = sampleVideo();
  const upload = await one.post('/uploads', { fileName: 'clip.mp4', size: bytes.length });
  await one.upload(`/uploads/${upload.id}/parts?offset=0`, bytes.subarray(0, 1_000));
  await two.upload(`/uploads/${upload.id}/parts?offset=1000`, bytes.subarray(1_000));
  const { id } = await one.post('/entries', { name: 'Opening talk' });
  await two.post(`/entries/${id}/import`, { uploadId: upload.id, flavorParamsIds: [] });
  await one.until(`/entries/${id}`, { status: 'ready' });

  const { items } = await two.get(`/assets?entryId=${id}&kind=flavor`);
  expect(items).toHaveLength(1);
  const digestOf = (content) => createHash('sha256').update(content).digest('hex');
  for (const url of cluster.urls) {
    const served = await fetch(url + new URL(items[0].url).pathname);
    expect(digestOf(Buffer.from(await served.arrayBuffer()))).toBe(digestOf(bytes));
  }
});

test('two workers call a webhook once for each event', async () => {
  const endpoint = createEndpoint(new Chance(0));
  await endpoint.receiver.turn('clear');
  const webhook = await one.post('/webhooks', { url: `http://${endpoint.receiver.address}`, events: ['custom.order'] });
  const events = await Promise.all(
    Array.from({ length: 30 }, (_, turn) => (turn % 2 ? one : two).post('/events', { type: 'custom.order' })),
  );
  await two.until(`/webhooks/${webhook.id}/deliveries?status=delivered`, { total: 30 });
  await endpoint.receiver.turn('dead');
  expect(endpoint.calls.map(({ eventId }) => eventId).toSorted()).toEqual(events.map(({ id }) => id).toSorted());
});

test('a send that both are asked for under one key goes out once, and outlives the API that took it', async () => {
  const imported = await one.upload('/imports?group=all', sampleList('all', 40));
  await two.until(`/imports/${imported.id}`, { status: 'completed' });
  const template = await one.post('/email-templates', { name: 'Hello', subject: 'Hello', body: '<p>Hello</p>' });
  const request = {
    body: { templateId: template.id, groupIds: ['all'], ratePerSecond: 40 },
    headers: { 'idempotency-key': randomUUID() },
  };
  const answers = await Promise.all([one, two].map((api) => api.request('POST', '/bulk-messages', request)));
  expect(statusesOf(answers)).toEqual([202, 202]);
  expect(answers[1].body).toEqual(answers[0].body);

  const isReplay = answers.map(({ headers }) => headers['idempotency-replayed'] === 'true');
  expect(isReplay.toSorted()).toEqual([false, true]);
  const [taker, other] = isReplay[0] ? ['api2', one] : ['api1', two];
  await cluster.members[taker].kill();
  const changed = { ...request, body: { ...request.body, ratePerSecond: 1 } };
  expectProblem(await other.request('POST', '/bulk-messages', changed), 422, 'IDEMPOTENCY_KEY_REUSED');

  await other.until('/bulk-messages', { total: 1, items: [{ status: 'completed' }] });
  const recipients = relay.recipients().filter((to) => to.endsWith('@all.example.com'));
  expect([recipients.length, new Set(recipients).size]).toEqual([40, 40]);
});

test('both workers have had a share of all that, and no process has fallen', async () => {
  const workers = new Set();
  for await (const { workflowId, runId } of temporal.client.workflow.list()) {
    const { events } = await temporal.client.workflow.getHandle(workflowId, runId).fetchHistory();
    for (const { activityTaskStartedEventAttributes: started } of events) if (started) workers.add(started.identity);
  }
  expect(workers.size).toBe(2);
  expect(Object.values(cluster.members).flatMap(({ crashes }: any) => crashes)).toEqual([]);
});
