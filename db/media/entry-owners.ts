import { and, eq, inArray, or, sql, type SQL } from 'drizzle-orm';
import type { Scope } from '../database.js';
import { users } from '../identity/tables.js';
import { isNamedIn } from '../identity/users.js';
import { entries } from './tables.js';

type Owned = Pick<typeof entries.$inferSelect, 'ownerId' | 'ownerName'>;

/** Gives a function that names the owner of any of these entries as the account's own system would. */
export async function readOwnerNames({ db }: Scope, rows: Owned[]) {
  const ids = rows.flatMap(({ ownerId }) => ownerId ?? []);
  const name = sql<string>`coalesce(${users.externalId}, ${users.email}, ${users.id}::text)`;
  const owners =
    ids.length > 0 ? await db.select({ id: users.id, name }).from(users).where(inArray(users.id, ids)) : [];
  return ({ ownerId, ownerName }: Owned) => owners.find(({ id }) => id === ownerId)?.name ?? ownerName;
}

export function ownerIsKnownAs(scope: Scope, names: string[]): SQL | undefined {
  const byExternalId = and(eq(users.accountId, scope.accountId), inArray(users.externalId, names));
  const named = scope.db
    .select({ id: users.id })
    .from(users)
    .where(or(isNamedIn(scope, names), byExternalId));
  return or(inArray(entries.ownerName, names), inArray(entries.ownerId, named));
}
