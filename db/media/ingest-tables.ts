import { sql } from 'drizzle-orm';
import { boolean, index, integer, jsonb, pgTable, text } from 'drizzle-orm/pg-core';
import type { Reason } from '../../domain/engine/problem.js';
import { INGEST_STATUSES, type MadeFile, type Probe, type Recipe } from '../../domain/media/ingest.js';
import type { Part } from '../../domain/media/upload.js';
import { idColumn, timestampColumns } from '../columns.js';
import { accountIdColumn } from '../identity/tables.js';
import { byteCount, entryIdColumn } from './tables.js';

/** A file that arrives in parts. */
export const uploads = pgTable(
  'uploads',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    /** The key or the user that began it, and that alone may go on with it unless it is shared. */
    startedBy: text().notNull(),
    isShared: boolean().notNull().default(false),
    fileName: text(),
    size: byteCount(),
    received: byteCount().notNull().default(0),
    parts: jsonb().$type<Part[]>().notNull().default([]),
    /** Where it goes as soon as it is whole. */
    destination: jsonb().$type<{ entryId: string; flavorParamsIds?: number[] }>(),
    isTaken: boolean().notNull().default(false),
    ...timestampColumns(),
  },
  (table) => [index('uploads_idle').on(table.updatedAt)],
);

/** One file on its way to being an entry's media. What it makes is kept here until all of it can be shown at once. */
export const ingests = pgTable(
  'ingests',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    entryId: entryIdColumn(),
    status: text({ enum: INGEST_STATUSES }).notNull(),
    sealedUrl: text(),
    /** Outlasts the address, which is forgotten once the file is here. */
    isFromUrl: boolean().notNull().default(false),
    partKeys: text().array().notNull().default([]),
    sourceKey: text().notNull(),
    flavorParamsIds: integer().array().notNull(),
    probe: jsonb().$type<Probe & { size: number }>(),
    recipes: jsonb().$type<Recipe[]>().notNull().default([]),
    /** In the order of the recipes. */
    made: jsonb().$type<MadeFile[]>().notNull().default([]),
    error: jsonb().$type<Reason>(),
    ...timestampColumns(),
  },
  (table) => [
    index('ingests_open')
      .on(table.id)
      .where(sql`status in ('importing', 'processing')`),
  ],
);
