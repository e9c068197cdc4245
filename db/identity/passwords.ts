import { and, eq, lt, sql } from 'drizzle-orm';
import { checkPasswordStrength, LOCKOUT, lockedOut } from '../../domain/identity/password-rules.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { hashOf } from '../opaque-tokens.js';
import { endAccess } from './access.js';
import { getAccountSettings } from './accounts.js';
import { hashPassword, passwordMatches } from './password-hash.js';
import { passwordFailures, passwords } from './sign-in-tables.js';
import { users } from './tables.js';

const failuresOf = ({ accountId }: Scope, email: string) =>
  and(eq(passwordFailures.accountId, accountId), eq(passwordFailures.addressHash, hashOf(email)));

/** Also ends every session but the one to keep, voids the user's open links, and lifts a lockout. */
export async function setPassword(
  scope: Scope,
  userId: string,
  password: string,
  { field, keepSession }: { field?: string; keepSession?: string } = {},
): Promise<void> {
  checkPasswordStrength(password, await getAccountSettings(scope), field);
  const stored = { hash: await hashPassword(password), createdAt: new Date() };
  const { email } = theRow(await scope.db.select({ email: users.email }).from(users).where(eq(users.id, userId)));
  // This lock waits for a sign-in with the old password that is under way, whose session then ends with the others.
  await lockFailures(scope, email);
  await scope.db.delete(passwordFailures).where(failuresOf(scope, email));
  await scope.db
    .insert(passwords)
    .values({ ...stored, userId, accountId: scope.accountId })
    .onConflictDoUpdate({ target: passwords.userId, set: stored });
  await endAccess(scope, userId, 'passwordChanged', { except: keepSession });
  await recordEvent(scope, 'user.passwordSet', userId);
}

export async function hasPassword({ db }: Scope, userId: string): Promise<boolean> {
  return (await db.$count(passwords, eq(passwords.userId, userId))) > 0;
}

/**
 * Gives the user whose password this is, or counts a failure. Guesses at one address wait for each other, so sending
 * many at once gains nothing. The work is the same whether or not the address is known.
 */
export async function tryPassword(
  scope: Scope,
  email: string,
  password: string,
): Promise<{ userId: string } | undefined> {
  const counted = await lockFailures(scope, email);
  const failures = counted.expiresAt > new Date() ? counted.failures : 0;
  if (failures >= LOCKOUT.failures) throw lockedOut(counted.expiresAt);

  const [known] = await scope.db
    .select({ userId: users.id, hash: passwords.hash })
    .from(users)
    .leftJoin(passwords, eq(passwords.userId, users.id))
    .where(and(eq(users.accountId, scope.accountId), eq(users.email, email)));
  if ((await passwordMatches(known?.hash ?? undefined, password)) && known) {
    await scope.db.delete(passwordFailures).where(failuresOf(scope, email));
    return known;
  }
  const expiresAt = new Date(Date.now() + LOCKOUT.minutes * 60_000);
  await scope.db
    .update(passwordFailures)
    .set({ failures: failures + 1, expiresAt })
    .where(failuresOf(scope, email));
  await recordEvent(scope, 'access.wrongPassword', known?.userId ?? null, { failures: failures + 1 });
  return undefined;
}

async function lockFailures({ db, accountId }: Scope, email: string) {
  const key = { accountId, addressHash: hashOf(email) };
  const target = [passwordFailures.accountId, passwordFailures.addressHash];
  return theRow(await db.insert(passwordFailures).values(key).onConflictDoUpdate({ target, set: key }).returning());
}

export async function forgetOldPasswordFailures(db: Queryable): Promise<number> {
  return (await db.delete(passwordFailures).where(lt(passwordFailures.expiresAt, sql`now()`))).count;
}
