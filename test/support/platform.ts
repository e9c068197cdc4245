import { TestWorkflowEnvironment } from '@temporalio/testing';
import { addKeywordAttributes } from '../../adapters/temporal/namespace-setup.js';
import { startApi } from '../../cli/api.js';
import { prepareStores } from '../../cli/migrate.js';
import { stepOperationsFor } from '../../cli/step-operations.js';
import { createAccount, ensureDefaultAccount } from '../../db/identity/accounts.js';
import { createApiKey } from '../../db/identity/api-keys.js';
import { SEARCH_ATTRIBUTES } from '../../domain/engine/workflow-command.js';
import { parseConfig } from '../../runtime/config.js';
import { choosePort } from '../../runtime/embedded/ports.js';
import { createLogger } from '../../runtime/logger.js';
import { openServices } from '../../runtime/services.js';
import { installSdkRuntime } from '../../workers/sdk-runtime.js';
import { startWorker } from '../../workers/worker.js';
import { eventsUnlikeTheCatalogue } from './event-catalogue.js';
import { httpClient } from './http-client.js';
import { createDatabase, retireNamespace, scratchFolder, shared, uniqueName } from './shared-services.js';
import { startRelay } from './smtp-relay.js';

/**
 * Callboard for one test file: the API and a worker in this process, on real Postgres, Temporal and SMTP.
 * Each test gets a new account as `platform.api`, and a relay with no mail and no rules.
 * In the end, every event that the file's tests caused has to fit the catalogue.
 */
export function usePlatform({ settings = {}, worker = true, timeSkipping = false } = {}) {
  const logs: string[] = [];
  const log = createLogger('test', 'info', { write: (line) => logs.push(line) });
  const stops: (() => unknown)[] = [];
  let runningWorker;
  let hasSdk = false;
  // Only when needed, since the SDK's runtime ends with its last worker, and else would keep the process alive.
  function useSdk() {
    if (!hasSdk) installSdkRuntime(log);
    hasSdk = true;
  }

  const platform: any = {
    logs,
    /** Another API process on the same stores. */
    async startApi(overrides = {}, port?) {
      port ??= await choosePort();
      stops.push(await startApi(parseConfig({ ...platform.environment, ...overrides, PORT: String(port) }), log));
      return `http://127.0.0.1:${port}`;
    },
    /** Replaces the worker. */
    async startWorker(overrides = {}) {
      await platform.stopWorker();
      useSdk();
      const config = parseConfig({ ...platform.environment, ...overrides });
      const services = openServices(config, log);
      runningWorker = { services, ...(await startWorker(config, services, stepOperationsFor(config, services))) };
    },
    async stopWorker() {
      await runningWorker?.stop();
      await runningWorker?.services.close();
      runningWorker = undefined;
    },
    async clientFor(accountId, url = platform.url) {
      const scope = { db: platform.db, accountId, actor: { type: 'system' } };
      const { secret } = await createApiKey(scope, { name: 'Test', scopes: ['*'] });
      return { ...httpClient(url, secret), accountId };
    },
    async newAccount(url?) {
      return platform.clientFor((await createAccount({ db: platform.db, actor: { type: 'system' } }, 'Test')).id, url);
    },
    runOf: (resource) => platform.temporal.workflow.getHandle(resource.workflow.id),
  };

  beforeAll(async () => {
    platform.relay = await startRelay();
    stops.push(() => platform.relay.close());
    if (timeSkipping) {
      useSdk();
      const executable = { type: 'existing-path', path: shared.timeSkippingProgram } as const;
      platform.clock = await TestWorkflowEnvironment.createTimeSkipping({ server: { executable } });
      stops.push(() => platform.clock.teardown());
    }
    const port = await choosePort();
    platform.environment = {
      PUBLIC_URL: `http://127.0.0.1:${port}`,
      DATA_DIR: scratchFolder(),
      DATABASE_URL: await createDatabase({ migrated: true }),
      TEMPORAL_ADDRESS: platform.clock?.address ?? shared.temporal.address,
      TEMPORAL_NAMESPACE: timeSkipping ? 'default' : uniqueName(),
      TEMPORAL_UI_URL: shared.temporal.uiUrl,
      SMTP_URL: platform.relay.url,
      SMTP_CONNECTIONS: '4',
      MAIL_FROM: 'Events <events@sender.test>',
      SECRET_KEY: uniqueName('a-secret-that-is-long-enough'),
      RATE_LIMITS: 'off',
      DRAIN_SECONDS: '0',
      ALLOW_PRIVATE_TARGETS: '127.0.0.1',
      ...settings,
    };

    const config = parseConfig(platform.environment);
    const services = openServices(config, log);
    stops.push(() => services.close());
    if (timeSkipping) {
      // That server has no schedules, and cannot list its search attributes.
      await addKeywordAttributes(services.temporal.connection, 'default', Object.values(SEARCH_ATTRIBUTES));
    } else {
      await prepareStores(config);
      stops.push(() => retireNamespace(services.temporal.connection, config.TEMPORAL_NAMESPACE));
    }
    Object.assign(platform, { db: services.db, sql: services.db.$client, temporal: services.temporal.client });
    platform.defaultAccountId = await ensureDefaultAccount(services.db);
    platform.url = await platform.startApi({}, port);
    if (worker) await platform.startWorker();
  });

  beforeEach(async () => {
    platform.api = await platform.newAccount();
    platform.relay.reset();
  });

  afterAll(async () => {
    await platform.stopWorker();
    const misfits = platform.sql ? await eventsUnlikeTheCatalogue(platform.sql) : [];
    for (const stop of stops.toReversed()) await stop();
    expect(misfits).toEqual([]);
  });

  return platform;
}
