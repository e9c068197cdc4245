import { randomBytes, randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { choosePort } from '../../runtime/embedded/ports.js';
import { launch, runToEnd } from '../support/dev-instance.js';
import { eventually } from '../support/eventually.js';
import { httpClient } from '../support/http-client.js';
import { startOtlpReceiver } from '../support/otlp-receiver.js';
import { usePlatform } from '../support/platform.js';
import { createTemplate } from '../support/sending.js';
import { scratchFolder } from '../support/shared-services.js';

const platform = usePlatform({ worker: false });
let receiver, settings, api, worker, message;

beforeAll(async () => {
  receiver = await startOtlpReceiver();
  settings = {
    OTEL_EXPORTER_OTLP_ENDPOINT: receiver.url,
    OTEL_EXPORTER_OTLP_HEADERS: 'x-team=video%20ops',
    API_MONITOR_PORT: String(await choosePort()),
    WORKER_MONITOR_PORT: String(await choosePort()),
  };
  // A process of its own, since the SDK's metrics can be turned on only once in each.
  worker = launch(['worker'], { cwd: scratchFolder(), env: { ...platform.environment, ...settings } });
  api = await platform.newAccount(await platform.startApi(settings));
  await worker.untilItPrints('Working');
});
afterAll(() => receiver.close());

const scrape = async (port) => (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
const valueIn = (metrics, series) =>
  Number(
    metrics
      .split('\n')
      .find((line) => line.startsWith(series))
      ?.split(' ')
      .at(-1),
  );

async function traced(path, body?, flags = '01') {
  const trace = randomBytes(16).toString('hex');
  const headers = { traceparent: `00-${trace}-00000000000000a1-${flags}` };
  return { ...(await api.request('POST', path, { body, headers })).body, trace };
}

/** The spans from the caller's down to the first of this name. */
function pathTo(name, trace) {
  return eventually(() => {
    const spans = receiver.spans().filter((span) => span.trace === trace);
    const path = [spans.find((span) => name.test(span.name))];
    while (path[0].parent !== '00000000000000a1') path.unshift(spans.find(({ id }) => id === path[0].parent));
    return path;
  });
}

test('a trace leads from the request through the outbox and the workflow to its activities', async () => {
  platform.relay.rules.recipient = (address) => (address === 'bo@x.test' ? `550 5.1.1 No ${address}` : undefined);
  const userIds = ['ana@x.test', 'bo@x.test'];
  for (const email of userIds) await api.post('/users', { email, firstName: 'Ana' });
  const sendAt = new Date(Date.now() + 3_600_000);
  message = await traced('/bulk-messages', { templateId: (await createTemplate(api)).id, userIds, sendAt });
  await eventually(() =>
    expect(receiver.spans().filter(({ trace }) => trace === message.trace).length).toBeGreaterThan(2),
  );
  const canceled = await traced(`/bulk-messages/${message.id}/cancel`);

  expect(await pathTo(/^RunActivity/, message.trace)).toMatchObject([
    { name: 'POST /api/v1/bulk-messages', service: 'callboard-api', attributes: { 'http.response.status_code': 202 } },
    { name: expect.stringMatching(/StartWorkflow:bulkMessage$/) },
    { name: 'RunWorkflow:bulkMessage', service: 'callboard-worker', failed: false },
    { service: 'callboard-worker', attributes: { 'temporal.workflow.id': message.workflow.id } },
  ]);
  // What a later command sets off belongs to that command's trace.
  expect((await pathTo(/^RunActivity/, canceled.trace)).map(({ name }) => name.split(':')[0])).toEqual([
    'POST /api/v1/bulk-messages/',
    'SignalWithStartWorkflow',
    'RunActivity',
  ]);
  expect(receiver.requests[0].headers).toMatchObject({
    'content-type': 'application/x-protobuf',
    'x-team': 'video ops',
  });
});

test('requests, mails, failures and the work of the SDK are counted', async () => {
  const { id: templateId } = await createTemplate(api);
  platform.relay.rules.recipient = (address) => (address === 'bo@x.test' ? `550 5.1.1 No ${address}` : undefined);
  const unsampled = await traced('/bulk-messages', { templateId, userIds: ['ana@x.test', 'bo@x.test'] }, '00');
  await api.until(`/bulk-messages/${unsampled.id}`, { status: 'completed' });
  await api.get(`/users/${(await api.get('/users?search=ana@x.test')).items[0].id}`);
  await api.request('GET', '/users/cy@x.test');
  await api.request('GET', '/ana@x.test');
  const input = { accountId: api.accountId, id: randomUUID() };
  const lost = platform.temporal.workflow.execute('peopleImport', {
    workflowId: 'lost',
    taskQueue: 'bulk',
    args: [input],
  });
  await expect(lost).rejects.toThrow('Workflow execution failed');

  const [ofApi, ofWorker] = await Promise.all([settings.API_MONITOR_PORT, settings.WORKER_MONITOR_PORT].map(scrape));
  const requests = (route, status) =>
    valueIn(ofApi, `callboard_http_request_duration_seconds_count{method="GET",route="${route}",status="${status}"}`);
  expect([requests('/api/v1/users/:id', 200), requests('/api/v1/users/:id', 404), requests('/api/v1/*', 404)]).toEqual([
    1, 1, 1,
  ]);
  expect(ofWorker.match(/^callboard_mails_total.*/gm).toSorted()).toEqual([
    'callboard_mails_total{kind="bulk",outcome="accepted"} 1',
    'callboard_mails_total{kind="bulk",outcome="refused"} 1',
  ]);
  expect(ofWorker).toMatch(/^callboard_activity_failures_total\{activity="\w+",code="notFound",final="true"\} 1$/m);
  expect(ofWorker).toMatch(/^temporal_workflow_failed_total\{.*workflow_type="peopleImport".*\} 1$/m);
  expect(valueIn(ofApi, 'callboard_workers{task_queue="bulk"}')).toBe(1);

  // It sends the spans that it still has.
  expect(await worker.stop('SIGTERM')).toBe(0);
  expect(receiver.spans()).toContainEqual(
    expect.objectContaining({ failed: true, attributes: expect.objectContaining({ 'error.type': 'notFound' }) }),
  );
  expect(receiver.spans().filter(({ trace }) => trace === unsampled.trace)).toEqual([]);
  await eventually(() => expect(receiver.spans().map(({ name }) => name)).toContain('GET /api/v1/*'));
  const everything = [ofApi, ofWorker, ...receiver.requests.map(({ body }) => body)].join();
  expect(everything).not.toMatch(/x\.test|cbk_|127\.0\.0\.1/);
});

test('the outbox shows its lag while Temporal is away, and a worker without tracing takes what was traced', async () => {
  const away = { TEMPORAL_ADDRESS: `127.0.0.1:${await choosePort()}`, API_MONITOR_PORT: String(await choosePort()) };
  const cutOff = httpClient(await platform.startApi({ ...settings, ...away }), api.apiKey);
  const { id } = await cutOff.upload('/imports', 'cy@x.test');
  await platform.sql`update outbox set created_at = now() - interval '5 minutes'`;
  await eventually(async () => {
    const metrics = await scrape(away.API_MONITOR_PORT);
    expect(valueIn(metrics, 'callboard_outbox_commands')).toBe(1);
    expect(valueIn(metrics, 'callboard_outbox_lag_seconds')).toBeGreaterThanOrEqual(299);
    expect(valueIn(metrics, 'callboard_outbox_deliveries_total{outcome="failed"}')).toBeGreaterThan(0);
  });

  await platform.startWorker();
  await api.until(`/imports/${id}`, { status: 'completed' });
  expect(valueIn(await scrape(away.API_MONITOR_PORT), 'callboard_outbox_lag_seconds')).toBe(0);
});

test('a traced history replays, and so does the same one without its traces', async () => {
  const [cwd, json] = [scratchFolder(), historyToJSON(await platform.runOf(message).fetchHistory())];
  expect(json).toContain('_tracer-data');
  writeFileSync(join(cwd, 'on.json'), json);
  writeFileSync(
    join(cwd, 'off.json'),
    JSON.stringify(JSON.parse(json), (name, value) => (name === 'header' ? undefined : value)),
  );
  expect((await runToEnd(['replay', '.'], { cwd })).stdout).toContain('2 histories replayed, 0 failed');
});
