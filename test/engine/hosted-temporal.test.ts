import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addKeywordAttributes } from '../../adapters/temporal/namespace-setup.js';
import { prepareStores } from '../../cli/migrate.js';
import { SEARCH_ATTRIBUTES } from '../../domain/engine/workflow-command.js';
import { parseConfig } from '../../runtime/config.js';
import { runToEnd } from '../support/dev-instance.js';
import { eventually } from '../support/eventually.js';
import { startHostedTemporal } from '../support/hosted-temporal.js';
import { httpClient } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { importFile, listOf } from '../support/sending.js';
import { retireNamespace, scratchFolder, shared, uniqueName } from '../support/shared-services.js';

const platform = usePlatform({ worker: false });
let hosted, trusting, withKey, withCertificate;

beforeAll(async () => {
  hosted = await startHostedTemporal(shared.temporal.address);
  const keyFile = join(scratchFolder(), 'client.key');
  writeFileSync(keyFile, hosted.client.key);
  trusting = {
    TEMPORAL_ADDRESS: hosted.address,
    TEMPORAL_TLS_SERVER_CA_CERT_DATA: hosted.authority,
    TEMPORAL_TLS_SERVER_NAME: 'temporal.test',
  };
  withKey = { ...trusting, TEMPORAL_API_KEY: hosted.apiKey };
  // As one line, which is all that some secret stores take.
  const oneLine = hosted.client.cert.replace(/\r?\n/g, '\\n');
  withCertificate = { ...trusting, TEMPORAL_TLS_CLIENT_CERT_DATA: oneLine, TEMPORAL_TLS_CLIENT_KEY_PATH: keyFile };
});
afterAll(() => hosted.close());

const migrate = (settings) => prepareStores(parseConfig({ ...platform.environment, ...settings }));

test.each([
  ['an API key', () => withKey],
  ['a client certificate', () => withCertificate],
])('migrate, the API and a worker get in with %s', async (_, settings) => {
  await migrate(settings());
  const api = httpClient(await platform.startApi(settings()), platform.api.apiKey);
  await platform.startWorker(settings());
  try {
    await api.until('/health/ready', { status: 'ok' });
    expect(await importFile(api, listOf(['ana@x.test']))).toMatchObject({ status: 'completed' });
  } finally {
    await platform.stopWorker();
  }
});

test('so does replay', async () => {
  const env = { ...platform.environment, ...withKey };
  expect(await runToEnd(['replay'], { cwd: scratchFolder(), env })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^ok +import\//m),
  });
});

test('a wrong key, no credentials and an unknown authority are each named', async () => {
  await Promise.all([
    expect(migrate({ ...withKey, TEMPORAL_API_KEY: 'wrong' })).rejects.toThrow(/refuses access.*TEMPORAL_API_KEY/),
    expect(platform.startWorker(trusting)).rejects.toThrow(/refuses access.*client certificate/),
  ]);
  await expect(migrate({ ...withKey, TEMPORAL_TLS_SERVER_CA_CERT_DATA: '' })).rejects.toThrow(
    /certificate.*TEMPORAL_TLS/,
  );
});

test('where migrate may not create the namespace or its attributes, it says what to ask for', async () => {
  const namespace = uniqueName();
  const settings = { ...withKey, TEMPORAL_NAMESPACE: namespace };
  await expect(migrate(settings)).rejects.toThrow(/does not exist, and Temporal does not let Callboard create it/);

  const { connection } = platform.temporal;
  await connection.workflowService.registerNamespace({
    namespace,
    workflowExecutionRetentionPeriod: { seconds: 86_400 },
  });
  try {
    await eventually(() => connection.operatorService.listSearchAttributes({ namespace }));
    await expect(migrate(settings)).rejects.toThrow(
      `add --namespace ${namespace} --search-attribute CallboardAccount=Keyword`,
    );

    await addKeywordAttributes(connection, namespace, Object.values(SEARCH_ATTRIBUTES));
    await eventually(() => migrate(settings));
    const { schedule } = await connection.workflowService.describeSchedule({ namespace, scheduleId: 'sweep' });
    expect(schedule.action.startWorkflow.workflowType.name).toBe('sweep');
  } finally {
    await retireNamespace(connection, namespace);
  }
});
