import { bigint, index, integer, jsonb, pgTable, primaryKey, text } from 'drizzle-orm/pg-core';
import type { WorkflowCommand } from '../../domain/engine/workflow-command.js';
import { createdAtColumn, instant } from '../columns.js';
import { accountIdColumn } from '../identity/tables.js';

/** Commands that Temporal has not confirmed yet. */
export const outbox = pgTable(
  'outbox',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedAlwaysAsIdentity(),
    accountId: accountIdColumn(),
    workflowId: text().notNull(),
    command: jsonb().$type<WorkflowCommand>().notNull(),
    attempts: integer().notNull().default(0),
    dueAt: instant().notNull().defaultNow(),
    lastError: text(),
    createdAt: createdAtColumn(),
  },
  (table) => [index('outbox_workflow').on(table.workflowId, table.id)],
);

export const idempotencyKeys = pgTable(
  'idempotency_keys',
  {
    accountId: accountIdColumn(),
    callerId: text().notNull(),
    key: text().notNull(),
    fingerprint: text().notNull(),
    /** Encrypted, since an answer may hold a secret that is shown only once. */
    sealedAnswer: text(),
    createdAt: createdAtColumn(),
  },
  (table) => [
    primaryKey({ name: 'idempotency_keys_pk', columns: [table.accountId, table.callerId, table.key] }),
    index('idempotency_keys_age').on(table.createdAt),
  ],
);

/** The layout is rate-limiter-flexible's. */
export const rateLimits = pgTable('rate_limits', {
  key: text().primaryKey(),
  points: integer().notNull().default(0),
  expire: bigint({ mode: 'number' }),
});

/** Files that nothing refers to any more, and that the sweep will remove. */
export const discardedFiles = pgTable('discarded_files', { key: text().primaryKey(), createdAt: createdAtColumn() });

/** For each workflow, how many automations led to its commands. The latest row counts, and none means 0. */
export const workflowCauses = pgTable(
  'workflow_causes',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedAlwaysAsIdentity(),
    workflowId: text().notNull(),
    depth: integer().notNull(),
    createdAt: createdAtColumn(),
  },
  (table) => [index('workflow_causes_workflow').on(table.workflowId, table.id)],
);
