import { and, eq, lt, sql } from 'drizzle-orm';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import type { ReactingArea } from '../../domain/events/reactions.js';
import { eventReactionsContract } from '../../workflows/events/event-reactions.contract.js';
import { signalCommand } from '../../workflows/engine/workflow.contract.js';
import type { Queryable, Scope } from '../database.js';
import { enqueue } from '../engine/outbox.js';
import { events, pendingReactions } from './tables.js';

export async function awaitReactions(scope: Scope, eventId: number, entityId: string, areas: ReactingArea[]) {
  const { db, accountId } = scope;
  await db.insert(pendingReactions).values(areas.map((area) => ({ accountId, eventId, entityId, area })));
  await wakeReactions(scope, entityId);
}

export function wakeReactions(scope: Scope, id: string): Promise<void> {
  return enqueue(scope, signalCommand(eventReactionsContract, { accountId: scope.accountId, id }, 'refresh'));
}

export function listPendingReactions({ db, accountId }: Scope, entityId: string) {
  return db
    .select({ area: pendingReactions.area, event: events })
    .from(pendingReactions)
    .innerJoin(events, eq(events.id, pendingReactions.eventId))
    .where(and(eq(pendingReactions.accountId, accountId), eq(pendingReactions.entityId, entityId)))
    .orderBy(pendingReactions.eventId);
}

/** Call it in the transaction of the reaction, which then happens once. Returns false if it has happened. */
export async function claimReaction({ db }: Scope, eventId: number, area: ReactingArea): Promise<boolean> {
  const claimed = await db
    .delete(pendingReactions)
    .where(and(eq(pendingReactions.eventId, eventId), eq(pendingReactions.area, area)))
    .returning();
  return claimed.length > 0;
}

/** Across accounts, for the sweep. */
export function listOverdueReactions(db: Queryable): Promise<EntityRef[]> {
  return db
    .selectDistinct({ accountId: pendingReactions.accountId, id: pendingReactions.entityId })
    .from(pendingReactions)
    .where(lt(pendingReactions.createdAt, sql`now() - interval '1 minute'`));
}
