import { randomBytes } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import postgres from 'postgres';

export const shared = JSON.parse(process.env.SHARED_SERVICES ?? '{}');

export const uniqueName = (prefix = 'test') => `${prefix}_${randomBytes(5).toString('hex')}`;

/** Removed when the run ends. */
export const scratchFolder = (prefix = 'scratch-') => mkdtempSync(join(shared.dataDir, prefix));

export async function createDatabase() {
  const name = uniqueName();
  const sql = postgres(shared.databaseUrl, { max: 1 });
  await sql`create database ${sql(name)}`;
  await sql.end();
  return shared.databaseUrl.replace(/postgres$/, name);
}
