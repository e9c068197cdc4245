// No foreign keys: these rows come by the million, and outlive what they are about. None holds an IP address.
import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  doublePrecision,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  real,
  text,
  uuid,
} from 'drizzle-orm/pg-core';
import { DEVICES, PLAYBACK_EVENT_TYPES } from '../../domain/analytics/playback-event.js';
import { createdAtColumn, instant } from '../columns.js';
import { byteCount } from '../media/tables.js';

const viewingColumns = () => ({
  at: instant().notNull(),
  entryId: uuid().notNull(),
  playId: uuid().notNull(),
  /** A hash of who it is or, failing that, of the browser's random id. */
  viewer: bigint({ mode: 'bigint' }).notNull(),
  accountId: integer().notNull(),
  /** A user's id, or the name in a KS that means no user. */
  person: text(),
  device: text({ enum: DEVICES }).notNull(),
  browser: text(),
  os: text(),
  country: text(),
  region: text(),
  domain: text(),
});

export const playbackEvents = pgTable(
  'playback_events',
  {
    id: uuid().notNull(),
    ...viewingColumns(),
    type: text({ enum: PLAYBACK_EVENT_TYPES }).notNull(),
    position: real(),
    /** The seconds of a progress, the percentage of a quartile, or the rate of a speed. */
    amount: doublePrecision(),
    isRolledUp: boolean().notNull().default(false),
    createdAt: createdAtColumn(),
  },
  (table) => [
    primaryKey({ columns: [table.accountId, table.id] }),
    index('playback_events_arrival').on(table.createdAt),
    index('playback_events_waiting')
      .on(table.accountId)
      .where(sql`not is_rolled_up`),
  ],
);

const count = () => integer().notNull();

/** The events of one play in one quarter of an hour, by which the days of every time zone can be told apart. */
export const playbackRollUps = pgTable(
  'playback_roll_ups',
  {
    ...viewingColumns(),
    /** The rate that was chosen, in a row that counts only that choice. Otherwise 0. */
    speed: real().notNull(),
    seconds: doublePrecision().notNull(),
    impressions: count(),
    plays: count(),
    reached25: count(),
    reached50: count(),
    reached75: count(),
    reached100: count(),
    seeks: count(),
    speedChanges: count(),
    captionChanges: count(),
    fullscreens: count(),
    shares: count(),
    downloads: count(),
    reportsOpened: count(),
    reportsSent: count(),
  },
  (table) => [
    primaryKey({
      name: 'playback_roll_ups_pk',
      columns: [table.accountId, table.at, table.playId, table.entryId, table.viewer, table.speed],
    }),
    index('playback_roll_ups_entry').on(table.entryId),
    index('playback_roll_ups_person')
      .on(table.person)
      .where(sql`person is not null`),
  ],
);

/** What a host page reports of its own. */
export const appEvents = pgTable(
  'app_events',
  {
    accountId: integer().notNull(),
    id: uuid().notNull(),
    at: instant().notNull(),
    appId: text().notNull(),
    appVersion: text(),
    type: text().notNull(),
    data: jsonb().$type<Record<string, unknown>>().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.accountId, table.id] }),
    index('app_events_time').on(table.accountId, table.at),
  ],
);

/** By the quarter of an hour. */
export const servedBytes = pgTable(
  'served_bytes',
  {
    accountId: integer().notNull(),
    at: instant().notNull(),
    entryId: uuid().notNull(),
    /** Empty if it is unknown. */
    country: text().notNull(),
    bytes: byteCount().notNull(),
  },
  (table) => [primaryKey({ columns: [table.accountId, table.at, table.entryId, table.country] })],
);

/** Written by a trigger on `assets`, so the sum up to any time is what was stored then. */
export const storageChanges = pgTable(
  'storage_changes',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedAlwaysAsIdentity(),
    accountId: integer().notNull(),
    at: createdAtColumn(),
    entryId: uuid().notNull(),
    kind: text().notNull(),
    bytes: byteCount().notNull(),
  },
  (table) => [index('storage_changes_time').on(table.accountId, table.at)],
);
