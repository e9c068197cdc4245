import { and, eq, isNull } from 'drizzle-orm';
import { ownRow } from '../columns.js';
import type { Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { endAccess } from './access.js';
import { removeSecondFactor } from './second-factors.js';
import { passwords } from './sign-in-tables.js';
import { users } from './tables.js';

/**
 * Marks the address as verified. Anyone can register anyone's address, so with `wipe` a first proof also removes
 * every way in that was set up before it.
 */
export async function proveMailbox(scope: Scope, userId: string, { wipe }: { wipe: boolean }): Promise<void> {
  const { count } = await scope.db
    .update(users)
    .set({ emailVerifiedAt: new Date(), ...(wipe && { phone: null, magicLinkEnabled: true }) })
    .where(and(ownRow(scope, users, userId), isNull(users.emailVerifiedAt)));
  if (count === 0) return;
  if (wipe) {
    await scope.db.delete(passwords).where(eq(passwords.userId, userId));
    await removeSecondFactor(scope, userId);
    await endAccess(scope, userId, 'mailboxProved');
  }
  await recordEvent(scope, 'user.emailVerified', userId, { wiped: wipe });
}
