import { Problem } from '../../domain/engine/problem.js';
import { DEFAULT_PORT, type Config } from '../config.js';
import type { DevFile } from '../dev-file.js';
import { writeInstance, type Instance } from './data-folder.js';
import { startInbox } from './inbox.js';
import { choosePort, isFree } from './ports.js';
import { startPostgres } from './postgres.js';
import type { Supervisor } from './supervisor.js';
import { findTemporalProgram } from './temporal-program.js';
import { TEMPORAL_CLI } from './temporal-releases.js';
import { startTemporalServer } from './temporal-server.js';

const USUAL_PORTS = { postgres: 5433, temporal: 7233, temporalUi: 8233, smtp: 1025, inbox: 1080 };
type Ports = Record<keyof typeof USUAL_PORTS | 'api', number>;

export async function choosePorts(config: Config, instance: Instance, report: (line: string) => void): Promise<Ports> {
  if (config.PORT !== undefined && !(await isFree(config.PORT, config.HOST))) {
    const message = `Port ${config.PORT} on ${config.HOST} is in use or not allowed. Free it, or set another PORT.`;
    throw new Problem('conflict', 'portInUse', message);
  }
  const api = config.PORT ?? (await choosePort(DEFAULT_PORT, instance.ports.api));
  if (config.PORT === undefined && api !== DEFAULT_PORT)
    report(`Port ${DEFAULT_PORT} is in use, so the API takes ${api}.`);

  const ports = { ...USUAL_PORTS, api };
  for (const name of Object.keys(USUAL_PORTS) as (keyof typeof USUAL_PORTS)[]) {
    // Only the instance on the default port tries the usual ones, so that two starting together do not collide.
    ports[name] = await choosePort(api === DEFAULT_PORT ? USUAL_PORTS[name] : instance.ports[name]);
  }
  instance.ports = ports;
  await writeInstance(config.DATA_DIR, instance);
  return ports;
}

/** Starts Postgres, Temporal and the inbox side by side, except those for which the settings name one's own. */
export async function startBackingServices(
  supervisor: Supervisor,
  config: Config,
  { ports, databasePassword }: { ports: Ports; databasePassword: string },
  report: (line: string) => void,
): Promise<Pick<DevFile, 'databaseUrl' | 'temporalAddress' | 'temporalUiUrl' | 'smtpUrl' | 'inboxUrl'>> {
  const dataDir = config.DATA_DIR;
  const embeddedTemporal = async () => {
    const program = await findTemporalProgram(TEMPORAL_CLI, config, report);
    return startTemporalServer(supervisor, { program, dataDir, port: ports.temporal, uiPort: ports.temporalUi });
  };
  const [databaseUrl, temporal, mail] = await Promise.all([
    config.DATABASE_URL ?? startPostgres(supervisor, { dataDir, port: ports.postgres, password: databasePassword }),
    config.TEMPORAL_ADDRESS ? { address: config.TEMPORAL_ADDRESS, uiUrl: null } : embeddedTemporal(),
    config.SMTP_URL
      ? { smtpUrl: config.SMTP_URL, url: null }
      : startInbox(supervisor, { dataDir, smtpPort: ports.smtp, webPort: ports.inbox }),
  ]);
  return {
    databaseUrl,
    temporalAddress: temporal.address,
    temporalUiUrl: config.TEMPORAL_UI_URL ?? temporal.uiUrl,
    smtpUrl: mail.smtpUrl,
    inboxUrl: mail.url,
  };
}
