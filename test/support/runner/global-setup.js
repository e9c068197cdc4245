// Starts one Postgres and one Temporal for the whole run. Each test file gets a database and a namespace of its own.
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { migrateDatabase } from '../../../dist/db/migrate.js';
import { parseConfig } from '../../../dist/runtime/config.js';
import { choosePort } from '../../../dist/runtime/embedded/ports.js';
import { startPostgres } from '../../../dist/runtime/embedded/postgres.js';
import { Supervisor } from '../../../dist/runtime/embedded/supervisor.js';
import { findTemporalProgram } from '../../../dist/runtime/embedded/temporal-program.js';
import { TEMPORAL_CLI, TEMPORAL_TEST_SERVER } from '../../../dist/runtime/embedded/temporal-releases.js';
import { startTemporalServer } from '../../../dist/runtime/embedded/temporal-server.js';
import { MIGRATIONS_FOLDER } from '../../../dist/runtime/package-paths.js';

// Tests that crash these services start their own.
const NOT_DURABLE = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off' };

export default async function globalSetup() {
  const config = parseConfig(process.env);
  const program = await findTemporalProgram(TEMPORAL_CLI, config, console.error);
  const timeSkippingProgram = await findTemporalProgram(TEMPORAL_TEST_SERVER, config, console.error);

  const dataDir = await mkdtemp(join(tmpdir(), 'callboard-test-'));
  const supervisor = new Supervisor(dataDir, console.error);
  globalThis.sharedServices = { supervisor, dataDir };
  const [postgresPort, port, uiPort] = await Promise.all([choosePort(), choosePort(), choosePort()]);
  const [databaseUrl, temporal] = await Promise.all([
    startPostgres(supervisor, {
      dataDir,
      port: postgresPort,
      password: 'test',
      settings: { ...NOT_DURABLE, max_connections: '300' },
    }),
    startTemporalServer(supervisor, { program, dataDir, port, uiPort, inMemory: true }),
  ]);
  await migrateDatabase(databaseUrl.replace(/postgres$/, 'template1'), MIGRATIONS_FOLDER);
  process.env.SHARED_SERVICES = JSON.stringify({ dataDir, databaseUrl, temporal, timeSkippingProgram });
}
