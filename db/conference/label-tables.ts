import { sql } from 'drizzle-orm';
import { boolean, index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import {
  LABELLING_KINDS,
  LABELLING_METHODS,
  LABELLING_STATUSES,
  type ProposedLabel,
} from '../../domain/conference/labelling.js';
import type { Reason } from '../../domain/engine/problem.js';
import { createdAtColumn, idColumn, instant, timestampColumns } from '../columns.js';
import { accountIdColumn } from '../identity/tables.js';
import { conferenceIdColumn, talkIdColumn } from './tables.js';

export const labels = pgTable(
  'labels',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    name: text().notNull(),
    description: text(),
    color: text(),
    isAiGenerated: boolean().notNull().default(false),
    ...timestampColumns(),
  },
  (table) => [uniqueIndex('labels_name').on(table.accountId, sql`lower(${table.name})`)],
);

export const talkLabels = pgTable(
  'talk_labels',
  {
    talkId: talkIdColumn(),
    labelId: uuid()
      .notNull()
      .references(() => labels.id, { onDelete: 'cascade' }),
    accountId: accountIdColumn(),
    /** A user or a key. Null where a labelling job added it. */
    addedById: uuid(),
    createdAt: createdAtColumn(),
  },
  (table) => [primaryKey({ columns: [table.talkId, table.labelId] }), index('talk_labels_label').on(table.labelId)],
);

export const labellingJobs = pgTable(
  'labelling_jobs',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    conferenceId: conferenceIdColumn(),
    kind: text({ enum: LABELLING_KINDS }).notNull(),
    /** Null until a worker has chosen. */
    method: text({ enum: LABELLING_METHODS }),
    createLabels: boolean().notNull(),
    apply: boolean().notNull(),
    status: text({ enum: LABELLING_STATUSES }).notNull().default('processing'),
    talksTotal: integer().notNull(),
    talksAnalyzed: integer().notNull().default(0),
    labelsSuggested: integer().notNull().default(0),
    labelsCreated: integer().notNull().default(0),
    labelsApplied: integer().notNull().default(0),
    /** Null until they have been looked for. */
    suggestedLabels: jsonb().$type<ProposedLabel[]>(),
    error: jsonb().$type<Reason>(),
    finishedAt: instant(),
    ...timestampColumns(),
  },
  (table) => [index('labelling_jobs_account').on(table.accountId, table.createdAt)],
);

/** A talk has its row from the start of the job, and its labels once it has been read. */
export const labelSuggestions = pgTable(
  'label_suggestions',
  {
    jobId: uuid()
      .notNull()
      .references(() => labellingJobs.id, { onDelete: 'cascade' }),
    talkId: talkIdColumn(),
    accountId: accountIdColumn(),
    /** Names, the best first. */
    suggestedLabels: text().array(),
    applied: boolean().notNull().default(false),
  },
  (table) => [primaryKey({ columns: [table.jobId, table.talkId] }), index('label_suggestions_talk').on(table.talkId)],
);

export type LabelRow = typeof labels.$inferSelect;
export type LabellingJob = typeof labellingJobs.$inferSelect;
