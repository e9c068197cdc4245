// A waiting step searches the log for itself, from the start of its run. Dispatch only tells it when to look again.
import { and, eq, gt, inArray, isNotNull, isNull, lte, notExists, or, sql } from 'drizzle-orm';
import { matchesAny, prefixOf } from '../../../domain/events/event-pattern.js';
import type { Scope } from '../../database.js';
import { filter } from '../../pagination.js';
import { events, type StoredEvent } from '../tables.js';
import { wakeRuns } from './runs.js';
import { automationSteps } from './tables.js';

const { runId, awaitedEvents, awaitedEntityId, takenPosition } = automationSteps;
const isAwaiting = ({ accountId }: Scope) => and(eq(automationSteps.accountId, accountId), isNotNull(awaitedEvents));

export async function hasEventWait(scope: Scope): Promise<boolean> {
  return (await scope.db.select({ runId }).from(automationSteps).where(isAwaiting(scope)).limit(1)).length > 0;
}

export async function wakeRunsAwaiting(scope: Scope, batch: StoredEvent[]): Promise<void> {
  const entityIds = batch.flatMap(({ entityId }) => entityId ?? []);
  const waits = await scope.db
    .select({ runId, patterns: awaitedEvents, entityId: awaitedEntityId })
    .from(automationSteps)
    .where(and(isAwaiting(scope), or(isNull(awaitedEntityId), inArray(awaitedEntityId, entityIds))));
  const woken = waits.filter(({ patterns, entityId }) =>
    batch.some((event) => (entityId ?? event.entityId) === event.entityId && matchesAny(patterns ?? [], event.type)),
  );
  await wakeRuns(
    scope,
    woken.map((wait) => wait.runId),
  );
}

interface Search {
  runId: string;
  patterns: string[];
  entityId: string | null;
  after: number;
  upTo: number;
  limit: number;
}

export function findAwaitedEvents({ db, accountId }: Scope, search: Search): Promise<StoredEvent[]> {
  const fits = search.patterns.map((pattern) => {
    const prefix = prefixOf(pattern);
    return prefix === undefined ? sql`${events.type} = ${pattern}` : sql`starts_with(${events.type}, ${prefix})`;
  });
  const takers = db
    .select({ runId })
    .from(automationSteps)
    .where(and(eq(runId, search.runId), eq(takenPosition, events.position)));
  return db
    .select()
    .from(events)
    .where(
      and(
        eq(events.accountId, accountId),
        gt(events.position, search.after),
        lte(events.position, search.upTo),
        filter.equal(events.entityId, search.entityId ?? undefined),
        or(...fits),
        notExists(takers),
      ),
    )
    .orderBy(events.position)
    .limit(search.limit);
}
