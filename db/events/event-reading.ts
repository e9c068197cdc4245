import { and, eq, gt, inArray, lte, min, or, sql, type SQL } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import { notFound } from '../../domain/engine/problem.js';
import type { Actor } from '../../domain/events/actor.js';
import { mayReadEvent, readableTypes } from '../../domain/events/event-access.js';
import { prefixOf } from '../../domain/events/event-pattern.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import { ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { filter, readPage, type PageRequest, type TimeFilters } from '../pagination.js';
import { eventHeads, events, parentOf, type StoredEvent } from './tables.js';

/** Both go by position. The time of an event is that at which its transaction began, which gives no safe order. */
export const eventListing = {
  table: events,
  key: events.id,
  sortable: { position: events.position, createdAt: events.position },
};
type EventPage = PageRequest<'position' | 'createdAt'>;

export interface EventFilters extends TimeFilters {
  /** Patterns. */
  type?: string[];
  entityType?: string;
  entityId?: string;
  afterPosition?: number;
}

export interface AuditFilters extends EventFilters {
  actorType?: Actor['type'];
  actorId?: string;
  clientId?: string;
  correlationId?: string;
}

const beginsWith = (type: PgColumn, prefix: string) => sql`starts_with(${type}, ${prefix})`;

export function fitsPatterns(type: PgColumn, patterns: string[] | undefined): SQL | undefined {
  const conditions = patterns?.map((pattern) => {
    const prefix = prefixOf(pattern);
    return prefix === undefined ? eq(type, pattern) : beginsWith(type, prefix);
  });
  return conditions && or(...conditions);
}

/** `mayReadEvent` in SQL. */
export function isReadable(type: PgColumn, held: readonly KeyScope[]): SQL | undefined {
  const listed = sql`${type} = any(${sql.param(readableTypes(held))}::text[])`;
  return mayReadEvent(held, 'custom.any') ? or(listed, beginsWith(type, 'custom.')) : listed;
}

const fitting = (query: EventFilters) =>
  and(
    fitsPatterns(events.type, query.type),
    filter.equal(events.entityType, query.entityType),
    filter.equal(events.entityId, query.entityId),
    query.afterPosition === undefined ? undefined : gt(events.position, query.afterPosition),
    filter.times(events, query),
  );

export function listEvents(scope: Scope, held: readonly KeyScope[], query: EventPage & EventFilters) {
  return readPage(scope, eventListing, query, [isReadable(events.type, held), fitting(query)]);
}

export function listAuditLog(scope: Scope, query: EventPage & AuditFilters) {
  return readPage(scope, eventListing, query, [
    fitting(query),
    filter.equal(events.actorType, query.actorType),
    filter.equal(events.actorId, query.actorId),
    filter.equal(events.clientId, query.clientId),
    filter.equal(events.correlationId, query.correlationId),
  ]);
}

/** The entity's own events, and those of its parts. */
export function listTimeline(
  scope: Scope,
  held: readonly KeyScope[],
  { entityType, entityId, ...query }: EventPage & EventFilters & { entityType: string; entityId: string },
) {
  // Only whole numbers are shared between kinds. Any other id means the same thing to every event that names it.
  const isAbout = /^\d+$/.test(entityId)
    ? and(eq(events.entityId, entityId), eq(events.entityType, entityType))
    : or(
        and(
          eq(events.entityId, entityId),
          inArray(events.entityType, [entityType, 'custom', ...(ASPECTS.get(entityType) ?? [])]),
        ),
        PARENTS.includes(entityType) ? eq(parentOf(events.data), entityId) : undefined,
      );
  return readPage(scope, eventListing, query, [isAbout, isReadable(events.type, held), fitting(query)]);
}

/** Types of entity whose events carry another's id. */
const ASPECTS = new Map([
  ['user', ['secondFactor', 'subscription', 'notificationPreferences', 'digest']],
  ['inboxMessage', ['notification']],
]);
const PARENTS = ['entry', 'conference'];

export async function getEvent(scope: Scope, held: readonly KeyScope[], id: number): Promise<StoredEvent> {
  const [event] = await scope.db
    .select()
    .from(events)
    .where(ownRow(scope, events, id));
  return event && mayReadEvent(held, event.type) ? event : notFound('event');
}

export function readEventsThrough(
  { db, accountId }: Scope,
  held: readonly KeyScope[],
  query: EventFilters & { through: number; limit: number },
): Promise<StoredEvent[]> {
  const isWanted = and(lte(events.position, query.through), isReadable(events.type, held), fitting(query));
  return db
    .select()
    .from(events)
    .where(and(eq(events.accountId, accountId), isWanted))
    .orderBy(events.position)
    .limit(query.limit);
}

/** Of the events that are still kept. */
export async function firstPosition({ db, accountId }: Scope, filters: EventFilters = {}): Promise<number | null> {
  const isWanted = and(eq(events.accountId, accountId), gt(events.position, 0), fitting(filters));
  return theRow(
    await db
      .select({ first: min(events.position) })
      .from(events)
      .where(isWanted),
  ).first;
}

/** Asks for a wake-up at each commit that holds events, for the next seconds. */
export async function followEvents({ db, accountId }: Scope, seconds: number): Promise<void> {
  const followedUntil = sql`now() + ${seconds} * interval '1 second'`;
  await db
    .insert(eventHeads)
    .values({ accountId, followedUntil })
    .onConflictDoUpdate({ target: eventHeads.accountId, set: { followedUntil } });
}
