import { and, eq, sql, sum } from 'drizzle-orm';
import { LIVE_REACTIONS, type LiveReaction } from '../../domain/media/live-reaction.js';
import type { Scope } from '../database.js';
import { wake } from '../engine/wakeups.js';
import { liveReactions } from './viewing-tables.js';

export const liveReactionsTopic = (entryId: string) => `live-reactions/${entryId}`;

export async function addLiveReaction(scope: Scope, entryId: string, reaction: LiveReaction): Promise<void> {
  await scope.db
    .insert(liveReactions)
    .values({ accountId: scope.accountId, entryId, reaction, minute: sql`date_trunc('minute', now())`, total: 1 })
    .onConflictDoUpdate({
      target: [liveReactions.entryId, liveReactions.reaction, liveReactions.minute],
      set: { total: sql`${liveReactions.total} + 1` },
    });
  await wake(scope, [liveReactionsTopic(entryId)]);
}

export async function readLiveReactions(
  { db, accountId }: Scope,
  entryId: string,
): Promise<Record<LiveReaction, number>> {
  const rows = await db
    .select({ reaction: liveReactions.reaction, total: sum(liveReactions.total).mapWith(Number) })
    .from(liveReactions)
    .where(and(eq(liveReactions.accountId, accountId), eq(liveReactions.entryId, entryId)))
    .groupBy(liveReactions.reaction);
  const totalOf = (reaction: LiveReaction) => rows.find((row) => row.reaction === reaction)?.total ?? 0;
  return Object.fromEntries(LIVE_REACTIONS.map((it) => [it, totalOf(it)])) as Record<LiveReaction, number>;
}
