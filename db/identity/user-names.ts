// The names by which callers know people: an id, an address, or an externalId.
import { and, eq, sql, type SQL } from 'drizzle-orm';
import { validate as isUuid } from 'uuid';
import { Problem } from '../../domain/engine/problem.js';
import { normaliseAddress } from '../../domain/identity/email-address.js';
import type { Scope } from '../database.js';
import { users } from './tables.js';

/** Callers may name a person by id or by address. */
export function userReference(idOrAddress: string): { id: string | null; email: string | null } {
  return { id: isUuid(idOrAddress) ? idOrAddress.toLowerCase() : null, email: normaliseAddress(idOrAddress) ?? null };
}

/**
 * A row `(name, id, email, user_id)` for each name. It means the user of that id or address, or else the only one who
 * has it as externalId. `id` and `email` are the name itself, where it can be read as one.
 */
export function resolveNames({ accountId }: Scope, names: readonly string[]): SQL {
  const named = JSON.stringify(names.map((name) => ({ name, ...userReference(name) })));
  const whose = sql`from ${users} person where person.account_id = ${accountId} and`;
  return sql`(
    select named.*, coalesce(
      (select person.id ${whose} person.id = named.id),
      (select person.id ${whose} person.email = named.email),
      (select (array_agg(person.id))[1] ${whose} person.external_id = named.name having count(*) = 1)) as user_id
    from json_to_recordset(${named}::json) as named (name text, id uuid, email text))`;
}

export const idsOfUsersKnownAs = (scope: Scope, names: readonly string[]): SQL =>
  sql`(select user_id from ${resolveNames(scope, names)} resolved)`;

export const isKnownAs = (scope: Scope, names: readonly string[]) =>
  and(eq(users.accountId, scope.accountId), sql`${users.id} in ${idsOfUsersKnownAs(scope, names)}`);

/** One that means no user, and could not be the id or the address of any. */
export async function findMeaninglessName(scope: Scope, names: readonly string[]): Promise<string | undefined> {
  const [found] = await scope.db.execute<{ name: string }>(sql`
    select name from ${resolveNames(scope, names)} resolved where num_nonnulls(id, email, user_id) = 0 limit 1`);
  return found?.name;
}

/** Refuses names that anybody but `userId` has. Others who ask wait until the transaction ends. */
export async function requireFreeNames(scope: Scope, names: string[], userId?: string): Promise<void> {
  await scope.db.execute(sql`select pg_advisory_xact_lock(hashtext('user names'), ${scope.accountId})`);
  const [taken] = await scope.db.execute<{ name: string }>(sql`
    select name from ${resolveNames(scope, names)} resolved join ${users} other
      on other.account_id = ${scope.accountId} and (other.id = resolved.user_id or other.external_id = resolved.name)
    where other.id is distinct from ${userId ?? null}::uuid limit 1`);
  if (taken) throw new Problem('conflict', 'alreadyExists', `Another user is known as "${taken.name}". Update them.`);
}
