import { and, eq, isNotNull, notInArray, sql } from 'drizzle-orm';
import type { Answer, DeliveryState } from '../../domain/events/webhook-attempt.js';
import { PING, type WebhookDeliveryStatus } from '../../domain/events/webhook.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import type { Scope } from '../database.js';
import { filter, readPage, type PageRequest, type TimeFilters } from '../pagination.js';
import { fitsPatterns, isReadable } from './event-reading.js';
import { events } from './tables.js';
import { AT_ONCE } from './webhook-queue.js';
import { webhookAttempts, webhookDeliveries } from './webhook-tables.js';

export type WebhookDelivery = typeof webhookDeliveries.$inferSelect;
export type Waiting = Awaited<ReturnType<typeof readNextDeliveries>>[number];

/** Those that wait, the earliest first, whether or not their time has come. */
export function readNextDeliveries(
  { db }: Scope,
  webhookId: string,
  { except, onlyPings, limit }: { except: number[]; onlyPings: boolean; limit: number },
) {
  const { nextAttemptAt, id } = webhookDeliveries;
  const isWaiting = onlyPings ? eq(nextAttemptAt, AT_ONCE) : isNotNull(nextAttemptAt);
  return db
    .select({ delivery: webhookDeliveries, event: events })
    .from(webhookDeliveries)
    .innerJoin(events, eq(events.id, webhookDeliveries.eventId))
    .where(and(eq(webhookDeliveries.webhookId, webhookId), isWaiting, notInArray(id, except)))
    .orderBy(nextAttemptAt, id)
    .limit(limit);
}

export interface Outcome extends DeliveryState {
  id: number;
  /** Absent if no request was made. */
  answer?: Answer & { at: Date };
}

/** Logs each attempt. A delivery that was ended meanwhile stays so, unless this attempt got through. */
export async function recordOutcomes({ db }: Scope, outcomes: Outcome[]): Promise<void> {
  if (outcomes.length === 0) return;
  await db.execute(sql`
    with outcome as (
      select * from json_to_recordset(${JSON.stringify(outcomes)}::json) as outcome (id bigint, status text,
        attempts int, "firstAttemptAt" timestamptz, "nextAttemptAt" timestamptz, error jsonb, answer json)
    ), stored as (
      update ${webhookDeliveries} delivery set status = outcome.status, attempts = outcome.attempts,
        first_attempt_at = "firstAttemptAt", next_attempt_at = "nextAttemptAt", error = outcome.error, updated_at = now()
      from outcome where delivery.id = outcome.id and (delivery.status = 'pending' or outcome.status = 'delivered')
    )
    insert into ${webhookAttempts} (account_id, webhook_id, event_id, event_type, succeeded, response_status,
      response_excerpt, error, duration_ms, created_at)
    select account_id, webhook_id, event_id, event_type, outcome.error is null, (answer ->> 'responseStatus')::int,
      answer ->> 'responseExcerpt', outcome.error, (answer ->> 'durationMs')::int, (answer ->> 'at')::timestamptz
    from outcome join ${webhookDeliveries} using (id) where answer is not null`);
}

interface LogQuery extends PageRequest<'createdAt'>, TimeFilters {
  eventId?: number;
  eventType?: string[];
}

/** An endpoint's answer may quote the event, so the log shows only what its reader could read anyway. */
const inLog = (
  table: typeof webhookDeliveries | typeof webhookAttempts,
  id: string,
  held: KeyScope[],
  query: LogQuery,
) =>
  and(
    eq(table.webhookId, id),
    sql`(${isReadable(table.eventType, held)} or ${table.eventType} = ${PING})`,
    filter.equal(table.eventId, query.eventId),
    fitsPatterns(table.eventType, query.eventType),
    filter.times({ createdAt: table.createdAt }, query),
  );

export const deliveryListing = {
  table: webhookDeliveries,
  key: webhookDeliveries.id,
  sortable: { createdAt: webhookDeliveries.id },
};

export function listWebhookDeliveries(
  scope: Scope,
  id: string,
  held: KeyScope[],
  query: LogQuery & { status?: WebhookDeliveryStatus[] },
) {
  return readPage(scope, deliveryListing, query, [
    inLog(webhookDeliveries, id, held, query),
    filter.oneOf(webhookDeliveries.status, query.status),
  ]);
}

export const attemptListing = {
  table: webhookAttempts,
  key: webhookAttempts.id,
  sortable: { createdAt: webhookAttempts.id },
};

export function listWebhookAttempts(
  scope: Scope,
  id: string,
  held: KeyScope[],
  query: LogQuery & { succeeded?: boolean },
) {
  return readPage(scope, attemptListing, query, [
    inLog(webhookAttempts, id, held, query),
    filter.equal(webhookAttempts.succeeded, query.succeeded),
  ]);
}
