import { setTimeout as sleep } from 'node:timers/promises';
import { isUnreachable, openDatabase } from '../db/database.js';
import { requireCurrentSchema, unusableDatabase } from '../db/migrate.js';
import { Problem } from '../domain/engine/problem.js';
import { required, type Config } from './config.js';
import { MIGRATIONS_FOLDER } from './package-paths.js';

const RETRY_MS = 250;

/**
 * Refuses a schema of another version. A process may start while Postgres is away: the check is then made when it is
 * back, and `refusal` rejects if it fails. That promise never resolves.
 */
export async function guardSchema(config: Config): Promise<{ refusal: Promise<never> }> {
  const url = required(config, 'DATABASE_URL');
  const isChecked = await tryCheck(url);
  const refusal = new Promise<never>((_, reject) => {
    if (!isChecked) checkOnceReachable(url).catch(reject);
  });
  // It may reject before the caller has come to wait for it.
  void Promise.allSettled([refusal]);
  return { refusal };
}

async function checkOnceReachable(url: string): Promise<void> {
  while (!(await tryCheck(url))) await sleep(RETRY_MS);
}

async function tryCheck(url: string): Promise<boolean> {
  const db = openDatabase(url, { connections: 1 });
  try {
    await requireCurrentSchema(db, MIGRATIONS_FOLDER);
    return true;
  } catch (error) {
    if (isUnreachable(error)) return false;
    throw error instanceof Problem ? error : unusableDatabase(error);
  } finally {
    await db.$client.end({ timeout: 1 });
  }
}
