import { sql } from 'drizzle-orm';
import { boolean, index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import type { Place } from '../../domain/conference/schedule-change.js';
import { createdAtColumn, idColumn, instant, timestampColumns } from '../columns.js';
import { accountIdColumn, userIdColumn } from '../identity/tables.js';
import { conferenceIdColumn, talkIdColumn, talks } from './tables.js';

/** A track is a room. */
export const tracks = pgTable(
  'tracks',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    conferenceId: conferenceIdColumn(),
    name: text().notNull(),
    description: text(),
    capacity: integer(),
    ...timestampColumns(),
  },
  (table) => [uniqueIndex('tracks_name').on(table.conferenceId, table.name)],
);

/** The constraint `schedule_slots_no_overlap` keeps those of one track apart. */
export const slots = pgTable(
  'schedule_slots',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    conferenceId: conferenceIdColumn(),
    trackId: uuid()
      .notNull()
      .references(() => tracks.id, { onDelete: 'cascade' }),
    talkId: uuid().references(() => talks.id, { onDelete: 'set null' }),
    startsAt: instant().notNull(),
    endsAt: instant().notNull(),
    /** An import found it in another's way. The constraints pass it over until it is moved. */
    overlaps: boolean('overlaps_another').notNull().default(false),
    ...timestampColumns(),
  },
  (table) => [
    index('schedule_slots_conference').on(table.conferenceId, table.startsAt),
    index('schedule_slots_track').on(table.trackId),
    uniqueIndex('schedule_slots_talk').on(table.talkId),
  ],
);

/** Of each talk that has been on a published schedule. A place is null while it is off it. */
export const publishedPlaces = pgTable(
  'published_places',
  {
    talkId: talkIdColumn().primaryKey(),
    accountId: accountIdColumn(),
    /** Where people believe it to be. */
    told: jsonb().$type<Place>(),
    latest: jsonb().$type<Place>(),
    /** These two are set during a burst of edits. */
    firstEditAt: instant(),
    dueAt: instant(),
  },
  (table) => [
    index('published_places_due')
      .on(table.dueAt)
      .where(sql`due_at is not null`),
  ],
);

export const talkFollowers = pgTable(
  'talk_followers',
  { talkId: talkIdColumn(), userId: userIdColumn(), accountId: accountIdColumn(), createdAt: createdAtColumn() },
  (table) => [primaryKey({ columns: [table.talkId, table.userId] }), index('talk_followers_user').on(table.userId)],
);

export type TrackRow = typeof tracks.$inferSelect;
export type SlotRow = typeof slots.$inferSelect;
