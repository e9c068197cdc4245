import { sql } from 'drizzle-orm';
import { bigint, boolean, index, integer, jsonb, pgTable, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import type { Reason } from '../../domain/engine/problem.js';
import { WEBHOOK_DELIVERY_STATUSES, WEBHOOK_STATUSES, type Redelivery } from '../../domain/events/webhook.js';
import { createdAtColumn, idColumn, instant, timestampColumns } from '../columns.js';
import { accountIdColumn } from '../identity/tables.js';
import { events } from './tables.js';

export const webhooks = pgTable(
  'webhooks',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    url: text().notNull(),
    events: text().array().notNull(),
    description: text().notNull().default(''),
    /** Whose permissions decide what it is sent. */
    ownerType: text({ enum: ['user', 'apiKey'] }).notNull(),
    ownerId: uuid().notNull(),
    contactEmail: text(),
    sealedSecret: text().notNull(),
    sealedPreviousSecret: text(),
    previousSecretExpiresAt: instant(),
    status: text({ enum: WEBHOOK_STATUSES }).notNull().default('enabled'),
    disabledReason: jsonb().$type<Reason>(),
    /** The id of the mail that its contact has still to get. */
    owedNoticeId: uuid(),
    /** Events up to this position are from before it was created or enabled. */
    afterPosition: bigint({ mode: 'number' }).notNull(),
    /** The first failure since the last success. */
    failingSince: instant(),
    restsUntil: instant(),
    /** Its run will look for new deliveries before it waits again, so it needs no signal. */
    isAwake: boolean().notNull().default(false),
    redelivery: jsonb().$type<Redelivery>(),
    ...timestampColumns(),
  },
  (table) => [index('webhooks_account').on(table.accountId)],
);

/** One event on its way to one webhook. */
export const webhookDeliveries = pgTable(
  'webhook_deliveries',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedAlwaysAsIdentity(),
    accountId: accountIdColumn(),
    webhookId: uuid()
      .notNull()
      .references(() => webhooks.id, { onDelete: 'cascade' }),
    eventId: bigint({ mode: 'number' })
      .notNull()
      .references(() => events.id, { onDelete: 'cascade' }),
    eventType: text().notNull(),
    status: text({ enum: WEBHOOK_DELIVERY_STATUSES }).notNull().default('pending'),
    /** Since it was last queued. */
    attempts: integer().notNull().default(0),
    firstAttemptAt: instant(),
    /** Set while it is pending, and only then. */
    nextAttemptAt: instant().defaultNow(),
    error: jsonb().$type<Reason>(),
    ...timestampColumns(),
  },
  (table) => [
    uniqueIndex('webhook_deliveries_event').on(table.eventId, table.webhookId),
    index('webhook_deliveries_webhook').on(table.webhookId, table.id),
    index('webhook_deliveries_due')
      .on(table.webhookId, table.nextAttemptAt, table.id)
      .where(sql`${table.nextAttemptAt} is not null`),
  ],
);

export const webhookAttempts = pgTable(
  'webhook_attempts',
  {
    id: bigint({ mode: 'number' }).primaryKey().generatedAlwaysAsIdentity(),
    accountId: accountIdColumn(),
    webhookId: uuid()
      .notNull()
      .references(() => webhooks.id, { onDelete: 'cascade' }),
    eventId: bigint({ mode: 'number' })
      .notNull()
      .references(() => events.id, { onDelete: 'cascade' }),
    eventType: text().notNull(),
    succeeded: boolean().notNull(),
    responseStatus: integer(),
    responseExcerpt: text(),
    error: jsonb().$type<Reason>(),
    durationMs: integer().notNull(),
    createdAt: createdAtColumn(),
  },
  (table) => [
    index('webhook_attempts_webhook').on(table.webhookId, table.id),
    index('webhook_attempts_event').on(table.eventId),
  ],
);
