import { DEV_SENDER, parseConfig, type Config, type Environment } from '../runtime/config.js';
import { removeDevFile, settingsOf, writeDevFile, type DevFile } from '../runtime/dev-file.js';
import { choosePorts, startBackingServices } from '../runtime/embedded/backing-services.js';
import { lockDataFolder, readInstance, writeInstance } from '../runtime/embedded/data-folder.js';
import { isListening, LOOPBACK } from '../runtime/embedded/ports.js';
import { Supervisor } from '../runtime/embedded/supervisor.js';
import { readEnvironment } from '../runtime/environment.js';
import { CLI_PROGRAM } from '../runtime/package-paths.js';
import { readTemporalVariables } from '../runtime/temporal-settings.js';
import { ensureDevCredentials } from './dev-credentials.js';
import { prepareStores } from './migrate.js';
import { stopRequested } from './stop-request.js';

const report = (line: string) => console.error(line);

export async function dev({ worker }: { worker: boolean }): Promise<void> {
  const stopped = stopRequested();
  // A closed terminal must not end us before we have stopped the others.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => stream.destroy());
  const environment = await readEnvironment();
  const config = parseConfig(environment);
  const unlock = await lockDataFolder(config.DATA_DIR);
  const supervisor = new Supervisor(config.DATA_DIR, report);
  try {
    await removeDevFile(config.DATA_DIR);
    await supervisor.stopLeftovers();
    const running = await Promise.race([startEverything(supervisor, config, environment, worker), stopped]);
    if (running) {
      await writeDevFile(config.DATA_DIR, running);
      console.log(welcome(running, worker));
    }
    await stopped;
    report('Stopping…');
  } finally {
    await removeDevFile(config.DATA_DIR);
    await supervisor.stop('worker', 'api');
    await unlock();
  }
}

async function startEverything(
  supervisor: Supervisor,
  config: Config,
  environment: Environment,
  withWorker: boolean,
): Promise<DevFile> {
  const instance = await readInstance(config.DATA_DIR);
  const ports = await choosePorts(config, instance, report);
  const host = config.HOST === '0.0.0.0' || config.HOST === '::' ? LOOPBACK : config.HOST;
  const localUrl = `http://${host.includes(':') ? `[${host}]` : host}:${ports.api}`;
  const { address, namespace } = readTemporalVariables(config);
  const services = {
    url: config.PUBLIC_URL ?? localUrl,
    ...(await startBackingServices(
      supervisor,
      { ...config, TEMPORAL_ADDRESS: address },
      { ...instance, ports },
      report,
    )),
    temporalNamespace: namespace,
    mailFrom: config.MAIL_FROM ?? DEV_SENDER,
    secretKey: config.SECRET_KEY?.join(',') ?? instance.secretKey,
  };

  const env = {
    ...environment,
    ...settingsOf(services),
    PORT: String(ports.api),
    LOG_LEVEL: config.LOG_LEVEL ?? 'warn',
    DRAIN_SECONDS: config.given.DRAIN_SECONDS ?? '2',
    // Its one worker takes everything.
    TASK_QUEUES: undefined,
    ...(!address && { TEMPORAL_TLS: 'off' }),
  };
  await prepareStores(parseConfig(env));
  const admin = await ensureDevCredentials(services, instance.apiKey);
  await writeInstance(config.DATA_DIR, { ...instance, apiKey: admin.apiKey });

  const start = (name: string, isReady: () => Promise<boolean>) =>
    supervisor.start({
      name,
      command: process.execPath,
      args: [CLI_PROGRAM, name],
      options: { env },
      stopSignal: 'SIGTERM',
      showOutput: true,
      isReady,
    });
  const reportsReady = async () => (await isListening(ports.api, host)) && (await fetch(`${localUrl}/health/ready`)).ok;
  await Promise.all([start('api', () => isListening(ports.api, host)), withWorker && start('worker', reportsReady)]);
  return { ...services, ...admin };
}

function welcome({ url, temporalUiUrl, inboxUrl, apiKey }: DevFile, withWorker: boolean): string {
  const send = `npm run -s callboard -- send --to docs/examples/people.csv --subject 'Hello {{firstName}}' --body docs/examples/mail.html`;
  // The example would go out for real through a relay of the user's own.
  const inCheckout = process.env.npm_package_name === 'callboard' && inboxUrl;
  return [
    `\nCallboard is running${withWorker ? '' : ', without a worker'}. Ctrl-C stops it.\n`,
    `  Console      ${url}/`,
    `  API          ${url}/api/v1`,
    `  API docs     ${url}/docs`,
    temporalUiUrl && `  Temporal UI  ${temporalUiUrl}`,
    inboxUrl && `  Inbox        ${inboxUrl}`,
    `  Admin key    ${apiKey}`,
    '\nTry this in another terminal:\n',
    `  ${inCheckout ? send : `curl -H 'Authorization: Bearer ${apiKey}' ${url}/api/v1/users`}\n`,
  ]
    .filter(Boolean)
    .join('\n');
}
