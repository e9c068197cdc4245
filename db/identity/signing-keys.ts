import { desc, eq, gt, or, sql } from 'drizzle-orm';
import { ACCESS_TOKEN_SECONDS } from '../../domain/identity/session-rules.js';
import type { Queryable } from '../database.js';
import { signingKeys } from './sign-in-tables.js';

type NewKey = Pick<typeof signingKeys.$inferInsert, 'id' | 'publicJwk' | 'sealedPrivateJwk'>;

export async function findCurrentKey(db: Queryable) {
  const [key] = await db.select().from(signingKeys).where(eq(signingKeys.isCurrent, true));
  return key;
}

/** Does nothing if another process was quicker. */
export async function offerKey(db: Queryable, key: NewKey): Promise<void> {
  await db.insert(signingKeys).values(key).onConflictDoNothing();
}

export async function retireCurrentKey(db: Queryable): Promise<void> {
  await db
    .update(signingKeys)
    .set({ isCurrent: false, retiredAt: new Date(), sealedPrivateJwk: '' })
    .where(eq(signingKeys.isCurrent, true));
}

/** The current key, and those retired so lately that a token of theirs may still be alive. */
export async function listPublicKeys(db: Queryable): Promise<Record<string, unknown>[]> {
  const recently = sql`now() - ${ACCESS_TOKEN_SECONDS} * interval '1 second'`;
  const keys = await db
    .select({ jwk: signingKeys.publicJwk })
    .from(signingKeys)
    .where(or(eq(signingKeys.isCurrent, true), gt(signingKeys.retiredAt, recently)))
    .orderBy(desc(signingKeys.createdAt));
  return keys.map((key) => key.jwk);
}
