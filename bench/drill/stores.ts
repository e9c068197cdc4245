import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { parseConfig } from '../../runtime/config.js';
import { cleanEnvironment } from '../../runtime/clean-environment.js';
import { choosePort, LOOPBACK } from '../../runtime/embedded/ports.js';
import { startPostgres } from '../../runtime/embedded/postgres.js';
import { findTemporalProgram } from '../../runtime/embedded/temporal-program.js';
import { TEMPORAL_CLI } from '../../runtime/embedded/temporal-releases.js';
import { startTemporalServer } from '../../runtime/embedded/temporal-server.js';
import { ClusterMember } from '../support/cluster-member.js';

/** A Postgres and a Temporal of the drill's own, with the durability of `npm start`. `settings` fills as they start. */
export async function storesIn(folder: string) {
  const program = await findTemporalProgram(TEMPORAL_CLI, parseConfig(cleanEnvironment()), console.error);
  const postgres = {
    dataDir: join(folder, 'postgres'),
    port: await choosePort(),
    password: randomBytes(16).toString('hex'),
  };
  const temporal = { dataDir: join(folder, 'temporal'), port: await choosePort(), uiPort: await choosePort(), program };
  const settings = { DATABASE_URL: '', TEMPORAL_ADDRESS: `${LOOPBACK}:${temporal.port}` };
  const members = {
    postgres: new ClusterMember(postgres.dataDir, async (supervisor) => {
      settings.DATABASE_URL = await startPostgres(supervisor, postgres);
    }),
    temporal: new ClusterMember(temporal.dataDir, (supervisor) => startTemporalServer(supervisor, temporal)),
  };
  return { settings, members };
}
