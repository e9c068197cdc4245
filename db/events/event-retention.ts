import { and, eq, exists, gt, inArray, or, sql } from 'drizzle-orm';
import type { Queryable, Scope } from '../database.js';
import { getAccountSettings } from '../identity/accounts.js';
import { dispatchCursors, eventHeads, events, pendingReactions } from './tables.js';
import { webhookDeliveries, webhooks } from './webhook-tables.js';

const DAY_MS = 24 * 3_600_000;
const BATCH_SIZE = 5_000;

/** Across accounts. */
export async function listAccountsWithEvents(db: Queryable): Promise<number[]> {
  return (await db.select({ id: eventHeads.accountId }).from(eventHeads)).map(({ id }) => id);
}

/**
 * Removes a batch from the start of the log, with its deliveries and their attempts, and says how large it was. It
 * stops at the first event that is young or still needed, so what remains has no holes.
 */
export async function forgetOldestEvents(scope: Scope, now: number): Promise<number> {
  const { db, accountId } = scope;
  const cutOff = now - (await getAccountSettings(scope)).eventRetentionDays * DAY_MS;
  const isUndispatched = and(eq(dispatchCursors.accountId, accountId), gt(events.position, dispatchCursors.position));
  // A paused webhook could keep events for ever.
  const isUnderWay = and(
    eq(webhookDeliveries.eventId, events.id),
    eq(webhookDeliveries.status, 'pending'),
    eq(webhooks.status, 'enabled'),
  );
  const isKept = or(
    gt(events.createdAt, new Date(cutOff)),
    exists(db.select().from(dispatchCursors).where(isUndispatched)),
    exists(db.select().from(pendingReactions).where(eq(pendingReactions.eventId, events.id))),
    exists(
      db
        .select({ id: webhooks.id })
        .from(webhookDeliveries)
        .innerJoin(webhooks, eq(webhooks.id, webhookDeliveries.webhookId))
        .where(isUnderWay),
    ),
  );
  const oldest = await db
    .select({ id: events.id, isKept: sql<boolean>`${isKept}` })
    .from(events)
    .where(eq(events.accountId, accountId))
    .orderBy(events.position)
    .limit(BATCH_SIZE);
  const firstKept = oldest.findIndex((event) => event.isKept);
  const ids = (firstKept < 0 ? oldest : oldest.slice(0, firstKept)).map(({ id }) => id);
  return ids.length === 0 ? 0 : (await db.delete(events).where(inArray(events.id, ids))).count;
}
