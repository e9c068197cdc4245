import { sql } from 'drizzle-orm';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { migrate } from 'drizzle-orm/postgres-js/migrator';
import { codeOf, messageOf, Problem } from '../domain/engine/problem.js';
import { driverError, openDatabase, type Queryable } from './database.js';

/** Applies the migrations that are missing. A second caller waits for the first, and for what that does `meanwhile`. */
export async function migrateDatabase(
  url: string,
  migrationsFolder: string,
  meanwhile?: () => Promise<void>,
): Promise<void> {
  // One connection, since the lock belongs to it and ends with it.
  const db = openDatabase(url, { connections: 1, keepsConnections: true });
  try {
    await db.execute(sql`select pg_advisory_lock(hashtext('callboard.migrate'))`).catch((error: unknown) => {
      throw unusableDatabase(error);
    });
    await countMissingMigrations(db, migrationsFolder);
    const outcomes = await Promise.allSettled([migrate(db, { migrationsFolder }), meanwhile?.()]);
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  } finally {
    await db.$client.end();
  }
}

/** Refuses a schema that is older or newer than this code. */
export async function requireCurrentSchema(db: Queryable, migrationsFolder: string): Promise<void> {
  if ((await countMissingMigrations(db, migrationsFolder)) === 0) return;
  throw new Problem('conflict', 'schemaTooOld', 'The database is not up to date. Run `callboard migrate`.');
}

export function unusableDatabase(error: unknown): Problem {
  const cause = driverError(error);
  const message = `Postgres cannot be used (${messageOf(cause) || codeOf(cause)}). Check DATABASE_URL.`;
  return new Problem('unavailable', 'databaseUnavailable', message, { cause });
}

/** Throws if the database has one that this code does not know. Drizzle tells them apart by when they were written. */
async function countMissingMigrations(db: Queryable, migrationsFolder: string): Promise<number> {
  const known = readMigrationFiles({ migrationsFolder }).map(({ folderMillis }) => folderMillis);
  const [ledger] = await db.execute(sql`select from pg_tables where schemaname = 'drizzle'`);
  const rows = ledger ? await db.execute(sql`select created_at from drizzle.__drizzle_migrations`) : [];
  const applied = rows.map((row) => Number(row.created_at));
  if (applied.every((time) => known.includes(time))) return known.filter((time) => !applied.includes(time)).length;

  const which = Math.max(...applied) > Math.max(...known) ? 'a newer' : 'another';
  const message = `The database was migrated by ${which} version of Callboard. Run that version, or restore a backup from before it.`;
  throw new Problem('conflict', 'schemaTooNew', message);
}
