import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  index,
  integer,
  json,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import type { Reason } from '../../../domain/engine/problem.js';
import { STEP_TYPES, type Definition, type JsonObject } from '../../../domain/events/automations/definition.js';
import {
  APPROVAL_STATUSES,
  AUTHOR_TYPES,
  RUN_STATUSES,
  STEP_STATUSES,
  type Loops,
} from '../../../domain/events/automations/run.js';
import type { PublicEvent } from '../../../domain/events/public-event.js';
import type { Grant } from '../../../domain/identity/roles.js';
import { createdAtColumn, idColumn, instant, timestampColumns } from '../../columns.js';
import { accountIdColumn } from '../../identity/tables.js';

// Values are json and not jsonb, which would reorder a definition's keys and refuse some text that a URL may answer.

const eventPosition = () => bigint({ mode: 'number' });

export const automations = pgTable(
  'automations',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    name: text().notNull(),
    description: text(),
    enabled: boolean().notNull(),
    /** The one that new runs take. */
    version: integer().notNull(),
    triggerType: text().$type<Definition['trigger']['type']>().notNull(),
    /** Events up to here came before it listened. */
    listensAfter: eventPosition().notNull().default(0),
    nextRunAt: instant(),
    /** The last time that its trigger could not be judged. */
    triggerError: json().$type<Reason & { at: string }>(),
    /** The row stays for as long as its runs do. */
    deletedAt: instant(),
    ...timestampColumns(),
  },
  (table) => [index('automations_account').on(table.accountId, table.triggerType)],
);

const automationIdColumn = () =>
  uuid()
    .notNull()
    .references(() => automations.id, { onDelete: 'cascade' });

export const automationVersions = pgTable(
  'automation_versions',
  {
    accountId: accountIdColumn(),
    automationId: automationIdColumn(),
    version: integer().notNull(),
    definition: json().$type<Definition>().notNull(),
    sealedSecrets: json().$type<Record<string, string>>().notNull(),
    authorType: text({ enum: AUTHOR_TYPES }).notNull(),
    authorId: uuid().notNull(),
    provedSecondFactor: boolean().notNull(),
    /** A step reads what is the author's own, such as their inbox. */
    isPersonal: boolean().notNull(),
    createdAt: createdAtColumn(),
  },
  (table) => [primaryKey({ columns: [table.automationId, table.version] })],
);

export const automationRuns = pgTable(
  'automation_runs',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    automationId: automationIdColumn(),
    version: integer().notNull(),
    status: text({ enum: RUN_STATUSES }).notNull(),
    depth: integer().notNull(),
    event: json().$type<PublicEvent>(),
    input: json().$type<JsonObject>(),
    scheduledAt: instant(),
    /** Its waits see the events beyond this. */
    startPosition: eventPosition().notNull(),
    stepName: text().notNull(),
    stepNumber: integer().notNull().default(1),
    loops: json().$type<Loops>().notNull().default({}),
    /** By name, the number of the step whose result expressions read. */
    latestSteps: json().$type<Record<string, number>>().notNull().default({}),
    /** All that its author has held at any of its steps. */
    grants: json().$type<Grant[]>().notNull(),
    wakeAt: instant(),
    error: json().$type<Reason>(),
    finishedAt: instant(),
    ...timestampColumns(),
  },
  (table) => [
    index('automation_runs_account').on(table.accountId, table.id),
    index('automation_runs_automation').on(table.automationId, table.id),
    index('automation_runs_finished').on(table.finishedAt),
  ],
);

const runIdColumn = () =>
  uuid()
    .notNull()
    .references(() => automationRuns.id, { onDelete: 'cascade' });

export const automationSteps = pgTable(
  'automation_steps',
  {
    accountId: accountIdColumn(),
    runId: runIdColumn(),
    number: integer().notNull(),
    name: text().notNull(),
    type: text({ enum: STEP_TYPES }).notNull(),
    status: text({ enum: STEP_STATUSES }).notNull(),
    input: json().$type<JsonObject>(),
    result: json().$type<JsonObject>(),
    error: json().$type<Reason>(),
    failedTries: integer().notNull().default(0),
    /** A request has left, and its answer has not been noted. */
    isSending: boolean().notNull().default(false),
    inDoubt: boolean().notNull().default(false),
    /** The end of a wait, or the time of the next try. */
    dueAt: instant(),
    awaitedEvents: text().array(),
    awaitedEntityId: text(),
    searchedTo: eventPosition(),
    /** An event ends one wait of a run, and no second. */
    takenPosition: eventPosition(),
    startedAt: instant().notNull(),
    finishedAt: instant(),
  },
  (table) => [
    primaryKey({ columns: [table.runId, table.number] }),
    index('automation_steps_awaiting')
      .on(table.accountId, table.awaitedEntityId)
      .where(sql`awaited_events is not null`),
  ],
);

export const automationApprovals = pgTable(
  'automation_approvals',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    runId: runIdColumn(),
    stepNumber: integer().notNull(),
    title: text().notNull(),
    message: text().notNull(),
    approverIds: uuid().array().notNull(),
    status: text({ enum: APPROVAL_STATUSES }).notNull().default('pending'),
    /** A user or a key. Null for an operator's signal. */
    answeredBy: uuid(),
    comment: text(),
    expiresAt: instant().notNull(),
    ...timestampColumns(),
  },
  (table) => [
    uniqueIndex('automation_approvals_step').on(table.runId, table.stepNumber),
    index('automation_approvals_account').on(table.accountId, table.id),
  ],
);
