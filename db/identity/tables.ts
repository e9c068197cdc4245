import { sql } from 'drizzle-orm';
import {
  bigint,
  boolean,
  date,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import type { Reason } from '../../domain/engine/problem.js';
import type { AccountSettings } from '../../domain/identity/account-settings.js';
import type { Column } from '../../domain/identity/people-columns.js';
import { IMPORT_STATUSES, NO_ROWS, type ImportCounts } from '../../domain/identity/people-import.js';
import { REJECTION_CODES } from '../../domain/identity/people-rows.js';
import { KEY_SCOPES } from '../../domain/identity/permissions.js';
import { GROUP_STATUSES, USER_STATUSES, type Attributes } from '../../domain/identity/profile.js';
import type { ImportOptions } from '../../domain/identity/import-options.js';
import { createdAtColumn, idColumn, instant, timestampColumns } from '../columns.js';

export const accounts = pgTable(
  'accounts',
  {
    id: integer().primaryKey().generatedAlwaysAsIdentity({ startWith: 101 }),
    name: text().notNull(),
    isDefault: boolean().notNull().default(false),
    /** Only those that differ from the defaults. */
    settings: jsonb().$type<Partial<AccountSettings>>().notNull().default({}),
    ...timestampColumns(),
  },
  (table) => [
    uniqueIndex('accounts_one_default')
      .on(table.isDefault)
      .where(sql`is_default`),
  ],
);

export const accountIdColumn = () =>
  integer()
    .notNull()
    .references(() => accounts.id);

export const apiKeys = pgTable(
  'api_keys',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    name: text().notNull(),
    prefix: text().notNull(),
    secretHash: text().notNull().unique('api_keys_secret'),
    scopes: text({ enum: KEY_SCOPES }).array().notNull(),
    expiresAt: instant(),
    revokedAt: instant(),
    createdAt: createdAtColumn(),
  },
  (table) => [index('api_keys_account').on(table.accountId)],
);

export const apps = pgTable(
  'apps',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    name: text().notNull(),
    type: text(),
    customId: text(),
    status: text({ enum: ['enabled', 'disabled'] })
      .notNull()
      .default('enabled'),
    ...timestampColumns(),
  },
  (table) => [uniqueIndex('apps_custom_id').on(table.accountId, table.customId)],
);

export const users = pgTable(
  'users',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    email: text().notNull(),
    status: text({ enum: USER_STATUSES }).notNull().default('active'),
    externalId: text(),
    firstName: text(),
    lastName: text(),
    fullName: text(),
    prefix: text(),
    pronouns: text(),
    userType: text(),
    screenName: text(),
    dateOfBirth: date(),
    gender: text(),
    thumbnailUrl: text(),
    description: text(),
    title: text(),
    country: text(),
    company: text(),
    department: text(),
    state: text(),
    city: text(),
    zip: text(),
    attributes: jsonb().$type<Attributes>().notNull().default({}),
    /** Sign-in links can go to it, so it is no profile field and no import sets it. */
    phone: text(),
    magicLinkEnabled: boolean().notNull().default(true),
    emailVerifiedAt: instant(),
    /** Unlike `emailVerifiedAt`, it outlives a change of address. */
    firstVerifiedAt: instant(),
    lastLoginAt: instant(),
    /** Magic links in bulk mail have no rows to revoke. Those written before this time are void. */
    linksVoidedAt: instant(),
    /** Lets an import notice that an address comes twice, without holding the whole file in memory. */
    lastImportId: uuid(),
    ...timestampColumns(),
  },
  (table) => [
    uniqueIndex('users_email').on(table.accountId, table.email),
    // A hash index takes values longer than a B-tree's limit, and holds no nulls, so most imports pay nothing for it.
    index('users_external_id').using('hash', table.externalId),
  ],
);

export const userIdColumn = () =>
  uuid()
    .notNull()
    .references(() => users.id, { onDelete: 'cascade' });

/** Kept by address and not on the user, so that deleting a person and importing them again does not undo it. */
export const optOuts = pgTable(
  'opt_outs',
  { accountId: accountIdColumn(), email: text().notNull(), createdAt: createdAtColumn() },
  (table) => [primaryKey({ columns: [table.accountId, table.email] })],
);

export const groups = pgTable(
  'groups',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    name: text().notNull(),
    displayName: text(),
    description: text(),
    status: text({ enum: GROUP_STATUSES }).notNull().default('active'),
    ...timestampColumns(),
  },
  (table) => [uniqueIndex('groups_name').on(table.accountId, sql`lower(${table.name})`)],
);

export const groupMembers = pgTable(
  'group_members',
  {
    groupId: uuid()
      .notNull()
      .references(() => groups.id, { onDelete: 'cascade' }),
    userId: userIdColumn(),
  },
  (table) => [primaryKey({ columns: [table.groupId, table.userId] }), index('group_members_user').on(table.userId)],
);

export const imports = pgTable(
  'imports',
  {
    id: idColumn(),
    accountId: accountIdColumn(),
    groupId: uuid().references(() => groups.id, { onDelete: 'set null' }),
    status: text({ enum: IMPORT_STATUSES }).notNull().default('pending'),
    fileKey: text().notNull(),
    fileSize: bigint({ mode: 'number' }).notNull(),
    options: jsonb().$type<ImportOptions>().notNull(),
    format: text({ enum: ['csv', 'xlsx'] }),
    encoding: text(),
    separator: text(),
    sheet: text(),
    columns: jsonb().$type<Column[]>(),
    /** `counts.rows` is also where a restarted import carries on. */
    counts: jsonb().$type<ImportCounts>().notNull().default(NO_ROWS),
    progress: integer().notNull().default(0),
    error: jsonb().$type<Reason>(),
    finishedAt: instant(),
    ...timestampColumns(),
  },
  (table) => [
    index('imports_account').on(table.accountId, table.createdAt),
    index('imports_open')
      .on(table.id)
      .where(sql`finished_at is null`),
  ],
);

export const rejectedRows = pgTable(
  'import_rejected_rows',
  {
    importId: uuid()
      .notNull()
      .references(() => imports.id, { onDelete: 'cascade' }),
    line: integer().notNull(),
    accountId: integer().notNull(),
    code: text({ enum: REJECTION_CODES }).notNull(),
    reason: text().notNull(),
    text: text().notNull(),
  },
  (table) => [primaryKey({ columns: [table.importId, table.line] })],
);
