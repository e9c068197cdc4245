import { and, eq } from 'drizzle-orm';
import type { Scope } from '../database.js';
import { talkFollowers } from './schedule-tables.js';

export async function follow({ db, accountId }: Scope, talkId: string, userId: string): Promise<void> {
  await db.insert(talkFollowers).values({ accountId, talkId, userId }).onConflictDoNothing();
}

/** Says whether they were following it. */
export async function unfollow({ db }: Scope, talkId: string, userId: string): Promise<boolean> {
  const theirs = and(eq(talkFollowers.talkId, talkId), eq(talkFollowers.userId, userId));
  return (await db.delete(talkFollowers).where(theirs)).count > 0;
}

export async function followersOf({ db }: Scope, talkId: string): Promise<string[]> {
  const rows = await db
    .select({ userId: talkFollowers.userId })
    .from(talkFollowers)
    .where(eq(talkFollowers.talkId, talkId));
  return rows.map(({ userId }) => userId);
}
