import { randomBytes } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import proto from '@temporalio/proto';
import postgres from 'postgres';

export const shared = JSON.parse(process.env.SHARED_SERVICES ?? '{}');

export const uniqueName = (prefix = 'test') => `${prefix}_${randomBytes(5).toString('hex')}`;

/** Removed when the run ends. */
export const scratchFolder = (prefix = 'scratch-') => mkdtempSync(join(shared.dataDir, prefix));

/** Empty, or with Callboard's tables. */
export async function createDatabase({ migrated = false } = {}) {
  const name = uniqueName();
  const sql = postgres(shared.databaseUrl, { max: 1 });
  await sql`create database ${sql(name)} template ${sql(migrated ? 'template1' : 'template0')}`;
  await sql.end();
  return shared.databaseUrl.replace(/postgres$/, name);
}

/** The server keeps a worker for each live namespace, and fires its schedules, which would slow every later file. */
export function retireNamespace(connection, namespace) {
  const state = proto.temporal.api.enums.v1.NamespaceState.NAMESPACE_STATE_DELETED;
  return connection.workflowService.updateNamespace({ namespace, updateInfo: { state } });
}
