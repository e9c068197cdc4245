// Hands each account's new events to whatever subscribes to them: in order, once, and soon after their commit.
//
// To add a kind of subscriber:
// 1. Write a `SubscriberKind`, and list it in workers/event-subscribers.ts.
// 2. Call `subscribe` in each transaction that creates or enables a subscriber, before it locks any subscriber's row.
// 3. Store the position that it returns. A batch may hold older events, which are not that subscriber's.
import { and, eq, gt, lt } from 'drizzle-orm';
import { inTransaction, theRow, type Queryable, type Scope } from '../database.js';
import { dispatchCursors, eventHeads, events, type StoredEvent } from './tables.js';

const BATCH_SIZE = 500;

export interface SubscriberKind {
  /** Whether the account has any. Once no kind has, its events cost nothing more until the next `subscribe`. */
  hasAny(scope: Scope): Promise<boolean>;
  /**
   * Runs in the transaction that moves the cursor, so what it writes and enqueues happens once. It does nothing slow,
   * and throws only for faults that pass: the account's later events wait until it succeeds. It must ask
   * `mayReadEvent` itself.
   */
  take(scope: Scope, batch: StoredEvent[]): Promise<void>;
}

export async function lastPosition({ db, accountId }: Scope): Promise<number> {
  const [head] = await db.select().from(eventHeads).where(eq(eventHeads.accountId, accountId));
  return head?.position ?? 0;
}

/** Every event beyond the returned position will be handed on. The account's dispatch waits until the commit. */
export async function subscribe(scope: Scope): Promise<number> {
  const { db, accountId } = scope;
  const inserted = db.insert(dispatchCursors).values({ accountId, position: await lastPosition(scope) });
  // The update is for its lock, which keeps a dispatch that cannot see the new subscriber from passing it by.
  const cursor = theRow(
    await inserted.onConflictDoUpdate({ target: dispatchCursors.accountId, set: { accountId } }).returning(),
  );
  return Math.max(cursor.position, await lastPosition(scope));
}

/** Across accounts. */
export async function listAccountsBehind(db: Queryable): Promise<number[]> {
  const behind = await db
    .select({ accountId: dispatchCursors.accountId })
    .from(dispatchCursors)
    .innerJoin(eventHeads, eq(eventHeads.accountId, dispatchCursors.accountId))
    .where(lt(dispatchCursors.position, eventHeads.position));
  return behind.map(({ accountId }) => accountId);
}

/** Hands on one batch, and says how large it was. Any number of processes may do this at once. */
export function dispatchBatch(db: Queryable, accountId: number, kinds: readonly SubscriberKind[]): Promise<number> {
  return inTransaction({ db, accountId, actor: { type: 'system' } }, async (scope) => {
    const own = eq(dispatchCursors.accountId, accountId);
    const [cursor] = await scope.db.select().from(dispatchCursors).where(own).for('update', { skipLocked: true });
    if (!cursor) return 0;
    const batch = await scope.db
      .select()
      .from(events)
      .where(and(eq(events.accountId, accountId), gt(events.position, cursor.position)))
      .orderBy(events.position)
      .limit(BATCH_SIZE);
    const last = batch.at(-1);
    if (!last) return 0;

    const happenings = batch.filter(({ entityType }) => entityType !== 'access');
    let isWanted = false;
    for (const kind of kinds) {
      if (!(await kind.hasAny(scope))) continue;
      isWanted = true;
      if (happenings.length > 0) await kind.take(scope, happenings);
    }
    if (isWanted) await scope.db.update(dispatchCursors).set({ position: last.position }).where(own);
    else await scope.db.delete(dispatchCursors).where(own);
    return batch.length;
  });
}
