import { and, eq, lt, sql } from 'drizzle-orm';
import { NIL } from 'uuid';
import { checkPasswordStrength, LOCKOUT, lockedOut } from '../../domain/identity/password-rules.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { hashOf } from '../opaque-tokens.js';
import { endAccess } from './access.js';
import { getAccountSettings } from './accounts.js';
import { hashPassword, passwordMatches } from './password-hash.js';
import { passwordFailures, passwords } from './sign-in-tables.js';
import { users } from './tables.js';
import { lockUser } from './users.js';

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
  // The lock waits for a sign-in with the old password that is under way, whose session then ends with the others.
  const { email } = await lockUser(scope, userId);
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
  // The user is locked first, as everywhere, so that a reset or a wipe falls wholly before or after this sign-in.
  const [user] = await scope.db
    .select({ id: users.id })
    .from(users)
    .where(and(eq(users.accountId, scope.accountId), eq(users.email, email)))
    .for('no key update');
  const counted = await lockFailures(scope, email);
  const failures = counted.expiresAt > new Date() ? counted.failures : 0;
  if (failures >= LOCKOUT.failures) throw lockedOut(counted.expiresAt);

  const [stored] = await scope.db
    .select()
    .from(passwords)
    .where(eq(passwords.userId, user?.id ?? NIL));
  if ((await passwordMatches(stored?.hash, password)) && stored) {
    await scope.db.delete(passwordFailures).where(failuresOf(scope, email));
    return { userId: stored.userId };
  }
  const expiresAt = new Date(Date.now() + LOCKOUT.minutes * 60_000);
  await scope.db
    .update(passwordFailures)
    .set({ failures: failures + 1, expiresAt })
    .where(failuresOf(scope, email));
  await recordEvent(scope, 'access.wrongPassword', user?.id ?? null, { failures: failures + 1 });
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
