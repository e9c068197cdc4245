import { and, eq, gt, isNull, or, sql } from 'drizzle-orm';
import { notFound } from '../../domain/engine/problem.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import { ownRow } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { hashOf, newToken } from '../opaque-tokens.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { apiKeys } from './tables.js';

const isUsable = sql`${and(isNull(apiKeys.revokedAt), or(isNull(apiKeys.expiresAt), gt(apiKeys.expiresAt, sql`now()`)))}`;

/** The secret is returned here and never again. */
export async function createApiKey(scope: Scope, input: { name: string; scopes: KeyScope[]; expiresAt?: Date | null }) {
  const secret = newToken('cbk');
  const values = { ...input, accountId: scope.accountId, prefix: secret.slice(0, 10), secretHash: hashOf(secret) };
  const key = theRow(await scope.db.insert(apiKeys).values(values).returning());
  await recordEvent(scope, 'apiKey.created', key.id, { scopes: key.scopes });
  return { ...key, secret };
}

export async function findUsableKey(db: Queryable, secret: string) {
  const [key] = await db
    .select({ id: apiKeys.id, accountId: apiKeys.accountId, scopes: apiKeys.scopes, expiresAt: apiKeys.expiresAt })
    .from(apiKeys)
    .where(and(eq(apiKeys.secretHash, hashOf(secret)), isUsable));
  return key;
}

export async function getApiKey(scope: Scope, id: string) {
  const [key] = await scope.db
    .select()
    .from(apiKeys)
    .where(ownRow(scope, apiKeys, id));
  return key ?? notFound('API key');
}

export async function revokeApiKey(scope: Scope, id: string): Promise<void> {
  const { count } = await scope.db
    .update(apiKeys)
    .set({ revokedAt: new Date() })
    .where(and(ownRow(scope, apiKeys, id), isNull(apiKeys.revokedAt)));
  if (count > 0) await recordEvent(scope, 'apiKey.revoked', id);
}

export const apiKeyListing = {
  table: apiKeys,
  key: apiKeys.id,
  sortable: { createdAt: apiKeys.createdAt, name: apiKeys.name },
};

export function listApiKeys(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof apiKeyListing>> & TimeFilters & { name?: string; usable?: boolean },
) {
  return readPage(scope, apiKeyListing, query, [
    filter.containing(apiKeys.name, query.name),
    filter.whether(isUsable, query.usable),
    filter.times(apiKeys, query),
  ]);
}
