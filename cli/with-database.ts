import { openDatabase, type Database } from '../db/database.js';
import { requireCurrentSchema, unusableDatabase } from '../db/migrate.js';
import { Problem } from '../domain/engine/problem.js';
import { required, type Config } from '../runtime/config.js';
import { MIGRATIONS_FOLDER } from '../runtime/package-paths.js';

/** For a command that works on the database itself, which must answer and be of this version. */
export async function withDatabase<Result>(config: Config, work: (db: Database) => Promise<Result>): Promise<Result> {
  const db = openDatabase(required(config, 'DATABASE_URL'), { connections: 2 });
  try {
    await requireCurrentSchema(db, MIGRATIONS_FOLDER).catch((error: unknown) => {
      throw error instanceof Problem ? error : unusableDatabase(error);
    });
    return await work(db);
  } finally {
    await db.$client.end({ timeout: 1 });
  }
}
