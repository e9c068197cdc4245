import { sql } from 'drizzle-orm';
import { bigint, index, integer, jsonb, pgTable, primaryKey, text, type PgColumn } from 'drizzle-orm/pg-core';
import { ACTOR_TYPES } from '../../domain/events/actor.js';
import type { CustomEventType, EventType } from '../../domain/events/event-types.js';
import { REACTING_AREAS } from '../../domain/events/reactions.js';
import { createdAtColumn, instant } from '../columns.js';
import { accountIdColumn } from '../identity/tables.js';

/** The entry or conference of which an event's entity is a part. It is cut short, as a custom event may hold anything. */
export const parentOf = (data: PgColumn) => sql`left(coalesce(${data} ->> 'entryId', ${data} ->> 'conferenceId'), 64)`;

export const events = pgTable(
  'events',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedAlwaysAsIdentity(),
    accountId: accountIdColumn(),
    /**
     * Counts the account's events in the order of their commits, which ids do not follow. The trigger `number_events`
     * sets it as the transaction commits, so nobody else ever sees the 0.
     */
    position: bigint({ mode: 'number' }).notNull().default(0),
    type: text().$type<EventType | CustomEventType>().notNull(),
    entityType: text().notNull(),
    entityId: text(),
    data: jsonb().$type<Record<string, unknown>>().notNull(),
    actorType: text({ enum: ACTOR_TYPES }).notNull(),
    actorId: text(),
    actorDepth: integer().notNull().default(0),
    clientId: text(),
    ip: text(),
    correlationId: text(),
    createdAt: createdAtColumn(),
  },
  (table) => [
    index('events_account').on(table.accountId, table.position, table.id),
    index('events_entity').on(table.entityId, table.id),
    index('events_distribution')
      .on(table.accountId, table.createdAt)
      .where(sql`type = 'entryDistribution.statusChanged'`),
    index('events_parent')
      .on(parentOf(table.data))
      .where(sql`${parentOf(table.data)} is not null`),
  ],
);

export type StoredEvent = typeof events.$inferSelect;

/** Each account's last position. A transaction locks the row only while it commits. */
export const eventHeads = pgTable('event_heads', {
  accountId: accountIdColumn().primaryKey(),
  position: bigint({ mode: 'number' }).notNull().default(0),
  /** Until then somebody follows the events live, and each commit wakes them. */
  followedUntil: instant(),
});

/** How far the events have been handed to subscribers. An account that has none has no row. */
export const dispatchCursors = pgTable('dispatch_cursors', {
  accountId: accountIdColumn().primaryKey(),
  position: bigint({ mode: 'number' }).notNull(),
});

/** Events on which an area has still to act. */
export const pendingReactions = pgTable(
  'pending_reactions',
  {
    accountId: accountIdColumn(),
    eventId: bigint({ mode: 'number' })
      .notNull()
      .references(() => events.id),
    area: text({ enum: REACTING_AREAS }).notNull(),
    entityId: text().notNull(),
    createdAt: createdAtColumn(),
  },
  (table) => [
    primaryKey({ columns: [table.eventId, table.area] }),
    index('pending_reactions_entity').on(table.entityId),
  ],
);
