import { setUpNamespace } from '../adapters/temporal/namespace-setup.js';
import { unreachableTemporal } from '../adapters/temporal/temporal-gateway.js';
import { migrateDatabase } from '../db/migrate.js';
import { required, type Config } from '../runtime/config.js';
import { loadConfig } from '../runtime/environment.js';
import { MIGRATIONS_FOLDER } from '../runtime/package-paths.js';
import { openTemporal } from '../runtime/services.js';
import { setUpSchedules } from '../workers/schedules.js';

export async function migrate(): Promise<void> {
  await prepareStores(await loadConfig());
  console.log('The database and the namespace are up to date.');
}

export async function prepareStores(config: Config): Promise<void> {
  const databaseUrl = required(config, 'DATABASE_URL');
  const temporal = openTemporal(config);
  async function prepareTemporal() {
    await temporal.connection.ensureConnected().catch((error: unknown) => {
      throw unreachableTemporal(config.TEMPORAL_ADDRESS, error);
    });
    await setUpNamespace(temporal.connection, config.TEMPORAL_NAMESPACE);
    await setUpSchedules(temporal.client);
  }
  await Promise.all([
    migrateDatabase(databaseUrl, MIGRATIONS_FOLDER),
    prepareTemporal().finally(() => temporal.close()),
  ]);
}
