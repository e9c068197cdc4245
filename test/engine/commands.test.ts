import { choosePort } from '../../runtime/embedded/ports.js';
import { eventually } from '../support/eventually.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { createTemplate, expectEachOnce } from '../support/sending.js';

const platform = usePlatform({ worker: false });
const keyed = (key, options) => ({ ...options, headers: { 'idempotency-key': key } });

describe('an Idempotency-Key', () => {
  test('makes parallel repeats one request with one answer', async () => {
    const { api } = platform;
    const upload = () => api.request('POST', '/imports', keyed('once', { raw: 'a@x.test' }));
    const responses = await Promise.all(Array.from({ length: 15 }, upload));
    expect(responses.map(({ status, body }) => ({ status, body }))).toEqual(
      responses.map(() => ({ status: 202, body: responses[0].body })),
    );
    expect(responses.filter((response) => response.headers['idempotency-replayed'])).toHaveLength(14);
    expect((await api.get('/imports')).total).toBe(1);
    expectProblem(
      await api.request('POST', '/imports', keyed('once', { raw: 'b@x.test' })),
      422,
      'IDEMPOTENCY_KEY_REUSED',
    );
  });

  test('is left free by a refusal, and belongs to its caller', async () => {
    const { api } = platform;
    await api.post('/groups', { name: 'Taken' });
    expect((await api.request('POST', '/groups', keyed('k', { body: { name: 'Taken' } }))).status).toBe(409);
    const ours = await api.request('POST', '/groups', keyed('k', { body: { name: 'Free' } }));
    const theirs = await (
      await platform.newAccount()
    ).request('POST', '/groups', keyed('k', { body: { name: 'Free' } }));
    expect([ours.status, theirs.status, ours.body.id === theirs.body.id]).toEqual([201, 201, false]);
  });

  test('keeps a secret encrypted, also over a change of SECRET_KEY, and is forgotten after a day', async () => {
    const { api, sql } = platform;
    const request = keyed('secret', { body: { name: 'K', scopes: ['*'] } });
    const { secret } = (await api.request('POST', '/api-keys', request)).body;
    expect(JSON.stringify(await sql`select * from idempotency_keys`)).not.toContain(secret);
    const rotated = await platform.startApi({ SECRET_KEY: `${'n'.repeat(32)},${platform.environment.SECRET_KEY}` });
    expect((await httpClient(rotated, api.apiKey).request('POST', '/api-keys', request)).body.secret).toBe(secret);

    await sql`update idempotency_keys set created_at = now() - interval '25 hours' where key = 'secret'`;
    await platform.startWorker();
    await platform.temporal.schedule.getHandle('sweep').trigger('ALLOW_ALL');
    await eventually(async () =>
      expect((await sql`select key from idempotency_keys`).map((row) => row.key)).not.toContain('secret'),
    );
    expect(await sql`select key from idempotency_keys`).not.toHaveLength(0);
    await platform.stopWorker();
  });
});

test('with Temporal and every worker down, commands are accepted, and carried out in order on their return', async () => {
  const { api, sql } = platform;
  const cutOff = httpClient(
    await platform.startApi({ TEMPORAL_ADDRESS: `127.0.0.1:${await choosePort()}` }),
    api.apiKey,
  );
  await cutOff.post('/users', { email: 'ana@x.test', firstName: 'Ana' });
  const message = await cutOff.post('/bulk-messages', {
    templateId: (await createTemplate(cutOff)).id,
    userIds: ['ana@x.test'],
  });
  for (const command of ['pause', 'resume', 'pause', 'resume'])
    await cutOff.post(`/bulk-messages/${message.id}/${command}`);
  await eventually(async () => expect(await sql`select from outbox where attempts > 0`).toHaveLength(1));
  expect(await sql`select from outbox`).toHaveLength(5);

  // Any write makes an API that does reach Temporal relay what is due.
  await eventually(async () => {
    await api.patch('/accounts/current', {});
    expect(await sql`select from outbox`).toHaveLength(0);
  });
  const { events } = await platform.runOf(message).fetchHistory();
  const signals = events.flatMap((event) => event.workflowExecutionSignaledEventAttributes?.signalName ?? []);
  expect(signals).toEqual(['pause', 'resume', 'pause', 'resume']);

  await platform.startWorker();
  await api.until(`/bulk-messages/${message.id}`, { status: 'completed' });
  expectEachOnce(platform.relay, ['ana@x.test']);
});

test("a worker's relay delivers what the API could not", async () => {
  const cutOff = await platform.newAccount(
    await platform.startApi({ TEMPORAL_ADDRESS: `127.0.0.1:${await choosePort()}` }),
  );
  await platform.stopWorker();
  const { id } = await cutOff.upload('/imports', 'a@x.test');
  await platform.startWorker();
  expect((await cutOff.until(`/imports/${id}`, { status: 'completed' })).counts.created).toBe(1);
});
