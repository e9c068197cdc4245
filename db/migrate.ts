import { sql } from 'drizzle-orm';
import { migrate } from 'drizzle-orm/postgres-js/migrator';
import { codeOf, messageOf, Problem } from '../domain/engine/problem.js';
import { driverError, openDatabase } from './database.js';

/** Applies the migrations that are missing. A second caller waits for the first. */
export async function migrateDatabase(url: string, migrationsFolder: string): Promise<void> {
  // One connection, since the lock belongs to it and ends with it.
  const db = openDatabase(url, { connections: 1 });
  try {
    await db.execute(sql`select pg_advisory_lock(hashtext('callboard.migrate'))`).catch((error: unknown) => {
      const fault = messageOf(driverError(error)) || codeOf(driverError(error));
      throw new Problem(
        'unavailable',
        'databaseUnavailable',
        `Postgres cannot be used (${fault}). Check DATABASE_URL.`,
      );
    });
    await migrate(db, { migrationsFolder });
  } finally {
    await db.$client.end();
  }
}
