import { and, eq } from 'drizzle-orm';
import type { Scope } from '../database.js';
import { users } from '../identity/tables.js';
import { userReference } from '../identity/user-names.js';
import { isNamedIn } from '../identity/users.js';

/** For each id or address in turn, the id of the user, if there is one who is active. */
export async function findActiveUsers(scope: Scope, named: string[]): Promise<(string | undefined)[]> {
  const found = await scope.db
    .select({ id: users.id, email: users.email })
    .from(users)
    .where(and(isNamedIn(scope, named), eq(users.status, 'active')));
  const ids = new Map(found.flatMap(({ id, email }) => [[id, id] as const, [email, id] as const]));
  return named.map(userReference).map(({ id, email }) => ids.get(id ?? email ?? ''));
}
