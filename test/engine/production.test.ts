// One installation, from an empty database on, through the commands that an operator runs.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { examine } from '../../cli/doctor/doctor.js';
import { parseConfig } from '../../runtime/config.js';
import { choosePort, isListening } from '../../runtime/embedded/ports.js';
import { guardSchema } from '../../runtime/schema-guard.js';
import { openServices } from '../../runtime/services.js';
import { createLogger } from '../../runtime/logger.js';
import { startCuttingProxy } from '../support/cutting-proxy.js';
import { launch, runToEnd } from '../support/dev-instance.js';
import { eventually } from '../support/eventually.js';
import { expectProblem, httpClient } from '../support/http-client.js';
import { addresses, expectEachOnce, startSend } from '../support/sending.js';
import { createDatabase, retireNamespace, scratchFolder, shared, uniqueName } from '../support/shared-services.js';
import { gateAfter, startRelay } from '../support/smtp-relay.js';

let env, cwd, relay, services, api, apiProcess, worker;

const run = (args, settings = {}) => runToEnd(args, { cwd, env: { ...env, ...settings } });
const startWorker = (settings) => launch(['worker'], { cwd, env: { ...env, ...settings } }).untilItPrints('Working');
const refusal = (words) => ({ code: 1, stderr: expect.stringMatching(words) });
async function findings(settings = {}) {
  const found = await examine(parseConfig({ ...env, ...settings }));
  return Object.fromEntries(found.map(({ check, status, detail }) => [check, `${status}: ${detail}`]));
}
const saying = (expected) =>
  Object.fromEntries(Object.entries<RegExp>(expected).map(([check, words]) => [check, expect.stringMatching(words)]));

beforeAll(async () => {
  [cwd, relay] = [scratchFolder(), await startRelay()];
  const port = await choosePort();
  env = {
    NODE_ENV: 'production',
    PORT: String(port),
    PUBLIC_URL: `http://127.0.0.1:${port}`,
    DATA_DIR: cwd,
    DATABASE_URL: await createDatabase(),
    TEMPORAL_ADDRESS: shared.temporal.address,
    TEMPORAL_NAMESPACE: uniqueName(),
    SMTP_URL: relay.url,
    SMTP_CONNECTIONS: '2',
    MAIL_FROM: 'events@sender.test',
    SECRET_KEY: randomBytes(32).toString('hex'),
  };
  services = openServices(parseConfig(env), createLogger('test', 'silent'));
});
afterAll(async () => {
  await retireNamespace(services.temporal.connection, env.TEMPORAL_NAMESPACE);
  await Promise.all([services.close(), relay.close()]);
});

test('before migrate, a process refuses to start and the doctor says why', async () => {
  await expect(guardSchema(parseConfig(env))).rejects.toThrow('Run `callboard migrate`');
  expect(await findings()).toMatchObject(
    saying({ Postgres: /^failed.*callboard migrate/, Temporal: /^failed.*callboard migrate/, Secrets: /^skipped/ }),
  );
});

test('migrate runs twice at once, and applies each migration once', async () => {
  expect(await Promise.all([run(['migrate']), run(['migrate'])])).toMatchObject([{ code: 0 }, { code: 0 }]);
  const applied = (await services.db.$client`select hash from drizzle.__drizzle_migrations`).map(({ hash }) => hash);
  expect(applied).toEqual([...new Set(applied)]);
  expect(await findings()).toMatchObject(
    saying({
      Postgres: /^ok/,
      Temporal: /^ok/,
      Account: /^warning.*create-account/,
      Workers: /^warning.*callboard worker/,
      'Public URL': /^warning.*callboard api/,
    }),
  );
});

test('the API refuses unsafe settings, all at once and without their values', async () => {
  const refused = await run(['api'], { RATE_LIMITS: 'off', SECRET_KEY: 'hunter2'.repeat(5) });
  expect(refused).toMatchObject(refusal(/unsafe in production:\n {2}SECRET_KEY .*\n {2}RATE_LIMITS /));
  expect(refused.stderr).not.toContain('hunter2');
});

test('the first account and a further key are made from the command line', async () => {
  expect(await run(['create-key'])).toMatchObject(refusal(/no account yet.*create-account/));
  const first = JSON.parse((await run(['create-account', 'Spring Summit', '--json'])).stdout);
  apiProcess = launch(['api'], { cwd, env });
  const [further, second] = await Promise.all([run(['create-key']), run(['create-account', 'Other'])]);
  await apiProcess.untilItPrints('Listening');

  const accountOf = ({ stdout }) => httpClient(env.PUBLIC_URL, /cbk_\S+/.exec(stdout)[0]).get('/accounts/current');
  api = httpClient(env.PUBLIC_URL, first.apiKey);
  const account = { id: first.accountId, name: 'Spring Summit', isDefault: true };
  expect(await Promise.all([api.get('/accounts/current'), accountOf(further), accountOf(second)])).toMatchObject([
    account,
    account,
    { name: 'Other', isDefault: false },
  ]);
});

test('workers take the queues that they are given, and one that is killed stops counting at once', async () => {
  const WORKER_MONITOR_PORT = String(await choosePort());
  const starting = startWorker({ TASK_QUEUES: 'media, webhooks' });
  worker = await startWorker({ TASK_QUEUES: 'interactive,bulk', WORKER_MONITOR_PORT });
  worker.health = () => fetch(`http://127.0.0.1:${WORKER_MONITOR_PORT}/health`).then(({ status }) => status);
  const forMedia = await starting;
  await api.until('/health/ready', { status: 'ok' });
  expect(await worker.health()).toBe(200);
  const { pollers } = await eventually(async () => {
    const queue = { namespace: env.TEMPORAL_NAMESPACE, taskQueue: { name: 'media' }, taskQueueType: 2 };
    const described = await services.temporal.connection.workflowService.describeTaskQueue(queue);
    expect(described.pollers).not.toEqual([]);
    return described;
  });
  expect(pollers.map(({ identity }) => parseInt(identity))).toEqual([forMedia.child.pid]);
  expect(await run(['doctor'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^ok +Workers +1 on interactive, 1 on bulk, 1 on media[^]*Nothing is broken/m),
  });

  await forMedia.stop('SIGKILL');
  // Temporal would count it for a minute more.
  const isNamed = async () =>
    expectProblem(await api.request('GET', '/health/ready'), 503, 'NOT_READY', /polling media, webhooks\./);
  await eventually(isNamed, 20_000);
});

test('the doctor names each thing that is broken, with its remedy', async () => {
  const closed = `127.0.0.1:${await choosePort()}`;
  relay.rules.login = () => '535 5.7.8 Wrong password';
  const [some, noDatabase] = await Promise.all([
    findings({
      SECRET_KEY: randomBytes(32).toString('hex'),
      RATE_LIMITS: 'off',
      TEMPORAL_ADDRESS: closed,
      SMTP_URL: relay.url.replace('//', '//me:hunter2@'),
      DATA_DIR: '/dev/null/data',
      FFMPEG_PATH: `${cwd}/ffmpeg`,
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://${closed}`,
    }),
    run(['doctor', '--json'], { DATABASE_URL: `postgres://me:hunter2@${closed}/x` }),
  ]);
  expect(some).toMatchObject(
    saying({
      Settings: /^failed[^]*RATE_LIMITS is off/,
      Secrets: /^failed.*kaltura_secrets.*Add the key/,
      Temporal: /^failed.*ECONNREFUSED.*TEMPORAL_ADDRESS/,
      Mail: /^failed.*SMTP_URL/,
      Files: /^failed.*DATA_DIR/,
      ffmpeg: /^failed.*Install ffmpeg/,
      Traces: /^failed.*OTEL_EXPORTER_OTLP_ENDPOINT/,
    }),
  );
  expect([noDatabase.code, JSON.parse(noDatabase.stdout)[1]]).toEqual([
    1,
    { check: 'Postgres', status: 'failed', detail: expect.stringMatching(/ECONNREFUSED.*Check DATABASE_URL/) },
  ]);
  expect(JSON.stringify([some, noDatabase])).not.toContain('hunter2');
});

test('SIGTERM lets a worker finish the mails that are on their way', async () => {
  const [emails, gate] = [addresses(20), gateAfter(5)];
  relay.rules.stored = gate.rule;
  const { path } = await startSend(api, emails);
  await eventually(() => expect(gate.held).toBe(2));

  const exited = worker.stop('SIGTERM');
  await eventually(async () => expect(await worker.health()).toBe(503));
  gate.open();
  expect(await exited).toBe(0);
  expectEachOnce(relay, emails);
  expect((await api.get(path)).counts).toMatchObject({ processed: 20 });
});

test('SIGTERM lets the API finish the request that it is reading, and take no other', async () => {
  const headers = { authorization: `Bearer ${api.apiKey}`, expect: '100-continue' };
  const upload = request(`${api.url}/api/v1/imports`, { method: 'POST', headers });
  await once(upload, 'continue');
  upload.write('ana@x.test\n');

  const exited = apiProcess.stop('SIGTERM');
  await eventually(async () => expect(await isListening(Number(env.PORT))).toBe(false));
  const [response] = await once(upload.end('bo@x.test\n'), 'response');
  expect([response.resume().statusCode, response.headers.connection, await exited]).toEqual([202, 'close', 0]);
});

test('old code refuses a newer schema, also if Postgres comes up after it', async () => {
  await services.db.$client`
    insert into drizzle.__drizzle_migrations (hash, created_at)
    select 'next', max(created_at) + 1 from drizzle.__drizzle_migrations`;
  const newer = /migrated by a newer version of Callboard/;
  const ended = await Promise.all(['api', 'worker', 'migrate'].map((command) => run([command])));
  expect(ended).toMatchObject(ended.map(() => refusal(newer)));

  const [url, port] = [new URL(env.DATABASE_URL), await choosePort()];
  const late = await guardSchema(parseConfig({ DATABASE_URL: url.href.replace(`:${url.port}/`, `:${port}/`) }));
  const proxy = await startCuttingProxy(Number(url.port), { port });
  await expect(late.refusal.finally(() => proxy.close())).rejects.toThrow(newer);
});
