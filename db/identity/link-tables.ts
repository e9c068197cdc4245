import { sql } from 'drizzle-orm';
import { index, integer, jsonb, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';
import type { Reason } from '../../domain/engine/problem.js';
import { LINK_CHANNELS, LINK_PURPOSES, LINK_STATUSES } from '../../domain/identity/one-time-link.js';
import { SIGN_IN_TEMPLATE_KINDS } from '../../domain/identity/sign-in-template.js';
import { idColumn, instant, timestampColumns } from '../columns.js';
import { accountIdColumn, users } from './tables.js';

export const links = pgTable(
  'links',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    purpose: text({ enum: LINK_PURPOSES }).notNull(),
    channel: text({ enum: LINK_CHANNELS }).notNull().default('email'),
    status: text({ enum: LINK_STATUSES }).notNull().default('pending'),
    email: text().notNull(),
    /** A public request leaves it empty, so as not to look at who exists. The workflow fills it in. */
    userId: uuid().references(() => users.id, { onDelete: 'cascade' }),
    returnTo: text(),
    /** Known only to the browser that asked. */
    requestId: uuid().notNull().defaultRandom(),
    tokenHash: text().notNull().unique('links_token'),
    codeHash: text(),
    sealedCodeKey: text(),
    wrongCodes: integer().notNull().default(0),
    /** The token and the code, until they have been sent. */
    sealedSecrets: text(),
    sendAttempts: integer().notNull().default(0),
    /** Why it is held, withheld or failed. */
    reason: jsonb().$type<Reason>(),
    expiresAt: instant().notNull(),
    sentAt: instant(),
    finishedAt: instant(),
    ...timestampColumns(),
  },
  (table) => [
    index('links_account').on(table.accountId, table.createdAt),
    index('links_address').on(table.accountId, table.email, table.expiresAt),
    index('links_user').on(table.userId),
    index('links_finished').on(table.finishedAt),
    index('links_open')
      .on(table.expiresAt)
      .where(sql`finished_at is null`),
  ],
);

/** Only those that an account has edited. */
export const signInTemplates = pgTable(
  'sign_in_templates',
  {
    accountId: accountIdColumn(),
    kind: text({ enum: SIGN_IN_TEMPLATE_KINDS }).notNull(),
    subject: text().notNull(),
    body: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.accountId, table.kind] })],
);
