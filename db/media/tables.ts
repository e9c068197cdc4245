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
  text,
  uniqueIndex,
  uuid,
  type AnyPgColumn,
} from 'drizzle-orm/pg-core';
import type { Reason } from '../../domain/engine/problem.js';
import { ASSET_KINDS, ASSET_STATUSES } from '../../domain/media/asset.js';
import { CATEGORY_ENTRY_STATUSES } from '../../domain/media/category.js';
import { ENTRY_STATUSES, MEDIA_TYPES, type CustomMetadata } from '../../domain/media/entry.js';
import { MODERATION_STATUSES } from '../../domain/moderation/moderation-status.js';
import { idColumn, instant, integerIdColumn, timestampColumns } from '../columns.js';
import { accountIdColumn, users } from '../identity/tables.js';

export const byteCount = () => bigint({ mode: 'number' });

/** A deleted entry stays as a row, so that what was decided about it and sent of it can still be told. */
export const entries = pgTable(
  'entries',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    name: text().notNull(),
    description: text().notNull().default(''),
    tags: text().array().notNull().default([]),
    ownerId: uuid().references(() => users.id, { onDelete: 'set null' }),
    /** Of an owner who is no user here, as the account's own system names them. */
    ownerName: text(),
    /** The API key that made it, which may go on with it even if it cannot touch other entries. */
    createdByKeyId: uuid(),
    referenceId: text(),
    metadata: jsonb().$type<CustomMetadata>().notNull().default({}),
    mediaType: text({ enum: MEDIA_TYPES }),
    status: text({ enum: ENTRY_STATUSES }).notNull().default('noContent'),
    /** In seconds. */
    duration: doublePrecision(),
    /** Outside these times it is not playable. */
    startsAt: instant(),
    endsAt: instant(),
    /** The latest. */
    ingestId: uuid(),
    /** Rises with every change to what a viewer sees or hears, so that a review can tell that it is stale. */
    revision: integer().notNull().default(0),
    moderationStatus: text({ enum: MODERATION_STATUSES }).notNull(),
    /** Of pending flags. */
    moderationCount: integer().notNull().default(0),
    /** Set while an appeal against a rejection is open. */
    appealedAt: instant(),
    ...timestampColumns(),
  },
  (table) => [
    index('entries_account').on(table.accountId, table.createdAt, table.id),
    index('entries_moderation').on(table.accountId, table.moderationStatus),
    index('entries_reference').on(table.accountId, table.referenceId),
    index('entries_owner').on(table.ownerId),
    index('entries_owner_name').on(table.accountId, table.ownerName),
  ],
);

export const entryIdColumn = () =>
  uuid()
    .notNull()
    .references(() => entries.id);

export const assets = pgTable(
  'assets',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    entryId: entryIdColumn(),
    kind: text({ enum: ASSET_KINDS }).notNull(),
    status: text({ enum: ASSET_STATUSES }).notNull(),
    flavorParamsId: integer(),
    /** Made from the source, and so made anew when that is replaced. */
    isDerived: boolean().notNull().default(false),
    /** Where in the source a thumbnail is taken, in seconds. */
    atSecond: doublePrecision(),
    fileKey: text().notNull(),
    size: byteCount().notNull().default(0),
    extension: text().notNull(),
    contentType: text().notNull(),
    width: integer(),
    height: integer(),
    bitrate: integer(),
    /** Of a caption's file. */
    encoding: text(),
    language: text(),
    label: text(),
    isDefault: boolean().notNull().default(false),
    error: jsonb().$type<Reason>(),
    ...timestampColumns(),
  },
  (table) => [
    index('assets_entry').on(table.entryId),
    uniqueIndex('assets_one_flavor').on(table.entryId, table.flavorParamsId),
    index('assets_queued')
      .on(table.id)
      .where(sql`status = 'queued'`),
  ],
);

export const categories = pgTable(
  'categories',
  {
    id: integerIdColumn(),
    accountId: accountIdColumn(),
    parentId: integer().references((): AnyPgColumn => categories.id),
    name: text().notNull(),
    fullName: text().notNull(),
    description: text().notNull().default(''),
    referenceId: text(),
    /** Whether an entry that is added waits for a decision. */
    moderation: boolean().notNull().default(false),
    ...timestampColumns(),
  },
  (table) => [
    uniqueIndex('categories_name').on(table.accountId, sql`coalesce(${table.parentId}, 0)`, sql`lower(${table.name})`),
  ],
);

export const categoryEntries = pgTable(
  'category_entries',
  {
    accountId: accountIdColumn(),
    categoryId: integer()
      .notNull()
      .references(() => categories.id, { onDelete: 'cascade' }),
    entryId: entryIdColumn(),
    status: text({ enum: CATEGORY_ENTRY_STATUSES }).notNull(),
    ...timestampColumns(),
  },
  (table) => [
    primaryKey({ columns: [table.categoryId, table.entryId] }),
    index('category_entries_entry').on(table.entryId),
  ],
);
