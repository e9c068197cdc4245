// Starts one Postgres and one Temporal for the whole run. Each test file gets a database and a namespace of its own.
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseConfig } from '../../dist/runtime/config.js';
import { choosePort } from '../../dist/runtime/embedded/ports.js';
import { startPostgres } from '../../dist/runtime/embedded/postgres.js';
import { Supervisor } from '../../dist/runtime/embedded/supervisor.js';
import { findTemporalProgram } from '../../dist/runtime/embedded/temporal-program.js';
import { TEMPORAL_CLI, TEMPORAL_TEST_SERVER } from '../../dist/runtime/embedded/temporal-releases.js';
import { startTemporalServer } from '../../dist/runtime/embedded/temporal-server.js';

export default async function globalSetup() {
  const config = parseConfig(process.env);
  const program = await findTemporalProgram(TEMPORAL_CLI, config, console.error);
  const timeSkippingProgram = await findTemporalProgram(TEMPORAL_TEST_SERVER, config, console.error);

  const dataDir = await mkdtemp(join(tmpdir(), 'callboard-test-'));
  const supervisor = new Supervisor(dataDir, console.error);
  globalThis.sharedServices = { supervisor, dataDir };
  const [postgresPort, port, uiPort] = await Promise.all([choosePort(), choosePort(), choosePort()]);
  const [databaseUrl, temporal] = await Promise.all([
    startPostgres(supervisor, { dataDir, port: postgresPort, password: 'test' }),
    startTemporalServer(supervisor, { program, dataDir, port, uiPort }),
  ]);
  process.env.SHARED_SERVICES = JSON.stringify({ dataDir, databaseUrl, temporal, timeSkippingProgram });
}
