import { index, integer, jsonb, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';
import type { Cue } from '../../domain/media/cue.js';
import { LIVE_REACTIONS } from '../../domain/media/live-reaction.js';
import { instant } from '../columns.js';
import { tsvector } from '../full-text.js';
import { accountIdColumn } from '../identity/tables.js';
import { assets, entryIdColumn } from './tables.js';

export const captionPassages = pgTable(
  'caption_passages',
  {
    assetId: uuid()
      .notNull()
      .references(() => assets.id, { onDelete: 'cascade' }),
    position: integer().notNull(),
    accountId: accountIdColumn(),
    cues: jsonb().$type<Cue[]>().notNull(),
    words: tsvector().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.assetId, table.position] }),
    index('caption_passages_words').using('gin', table.words),
  ],
);

/** Counts by the minute. Who reacted is not kept. */
export const liveReactions = pgTable(
  'live_reactions',
  {
    entryId: entryIdColumn(),
    reaction: text({ enum: LIVE_REACTIONS }).notNull(),
    minute: instant().notNull(),
    accountId: accountIdColumn(),
    total: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.entryId, table.reaction, table.minute] })],
);
