import { setUpNamespace } from '../adapters/temporal/namespace-setup.js';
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
    await temporal.requireAccess();
    await setUpNamespace(temporal.connection, temporal.settings.namespace);
    await setUpSchedules(temporal.client);
  }
  // Under the database's lock, since Temporal refuses the second of two changes to a namespace at once.
  await migrateDatabase(databaseUrl, MIGRATIONS_FOLDER, prepareTemporal).finally(() => temporal.close());
}
