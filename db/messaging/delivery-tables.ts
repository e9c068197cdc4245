import { sql } from 'drizzle-orm';
import { boolean, index, integer, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import { DELIVERY_ERROR_CODES, DELIVERY_STATUSES } from '../../domain/messaging/delivery.js';
import { STATUS_REPORT_KINDS, SUPPRESSION_REASONS } from '../../domain/messaging/provider-report.js';
import { createdAtColumn, instant } from '../columns.js';
import { accountIdColumn } from '../identity/tables.js';

/** No foreign keys: checking them would take longer than the rest of freezing an audience. */
export const deliveries = pgTable(
  'deliveries',
  {
    bulkMessageId: uuid().notNull(),
    position: integer().notNull(),
    accountId: integer().notNull(),
    userId: uuid(),
    email: text(),
    /** Values by field name that go over the user's own, as sealed JSON. With them an address needs no user. */
    sealedValues: text(),
    status: text({ enum: DELIVERY_STATUSES }).notNull().default('sending'),
    /** Set for as long as Callboard itself has still to send it. */
    dueAt: instant(),
    /** Set from just before the mail is written to the relay until its outcome is stored. */
    claimedInRound: integer(),
    attempts: integer().notNull().default(0),
    repeated: boolean().notNull().default(false),
    errorCode: text({ enum: DELIVERY_ERROR_CODES }),
    /** The relay's reply, or our reason for not sending. */
    detail: text(),
    /** Which provider took the mail. Null for the server's own. */
    providerId: uuid(),
    /** The provider's report that the status stands on, and its time by the provider's clock. */
    report: text({ enum: STATUS_REPORT_KINDS }),
    reportedAt: instant(),
    /** Reports up to this time are about an attempt before the last `retry-failed`. */
    reportsVoidUntil: instant(),
    openedAt: instant(),
    clickedAt: instant(),
    spamReportedAt: instant(),
    unsubscribedAt: instant(),
    updatedAt: instant().notNull().defaultNow(),
  },
  (table) => [
    primaryKey({ columns: [table.bulkMessageId, table.position] }),
    index('deliveries_due')
      .on(table.bulkMessageId, table.dueAt, table.position)
      .where(sql`due_at is not null`),
    index('deliveries_user').on(table.userId),
    // The few that people look for among many. A mail that goes well never enters it.
    index('deliveries_troubled')
      .on(table.bulkMessageId, table.position)
      .where(
        sql`status in ('deferred', 'dropped', 'bounce', 'error') or spam_reported_at is not null or unsubscribed_at is not null`,
      ),
  ],
);

/** Kept by triggers on `deliveries`, so that live counts cost the same for ten recipients as for a million. */
export const deliveryCounts = pgTable(
  'delivery_counts',
  {
    bulkMessageId: uuid().notNull(),
    status: text({ enum: DELIVERY_STATUSES }).notNull(),
    total: integer().notNull(),
    repeated: integer().notNull(),
    waiting: integer().notNull().default(0),
    opened: integer().notNull().default(0),
    clicked: integer().notNull().default(0),
    spamReported: integer().notNull().default(0),
    unsubscribed: integer().notNull().default(0),
  },
  (table) => [primaryKey({ columns: [table.bulkMessageId, table.status] })],
);

/** Addresses that get no bulk mail, because it would harm the sender's standing. */
export const suppressions = pgTable(
  'suppressions',
  {
    /** Lets paths and events name it without the address. */
    id: uuid().primaryKey().defaultRandom(),
    accountId: accountIdColumn(),
    email: text().notNull(),
    reason: text({ enum: SUPPRESSION_REASONS }).notNull(),
    detail: text(),
    bulkMessageId: uuid(),
    createdAt: createdAtColumn(),
  },
  (table) => [uniqueIndex('suppressions_address').on(table.accountId, table.email)],
);

/** When each address last joined or left a group, so that a provider's late report cannot undo a later choice. */
export const subscriptionChoices = pgTable(
  'subscription_choices',
  {
    accountId: accountIdColumn(),
    email: text().notNull(),
    /** Empty for all bulk mail. */
    unsubscribeGroup: text().notNull(),
    unsubscribed: boolean().notNull(),
    chosenAt: instant().notNull(),
  },
  (table) => [primaryKey({ columns: [table.accountId, table.email, table.unsubscribeGroup] })],
);
