import { boolean, index, integer, jsonb, pgTable, text, uuid } from 'drizzle-orm/pg-core';
import {
  AUTH_STRATEGIES,
  PROVIDER_TYPES,
  SWITCH_STATUSES,
  type StrategyConfig,
} from '../../domain/sso/auth-profile.js';
import { LIST_STATUSES, type PermissionEntry } from '../../domain/sso/permission-list.js';
import { idColumn, timestampColumns } from '../columns.js';
import { accountIdColumn, apps } from '../identity/tables.js';

const flag = () => boolean().notNull().default(false);
const listStatus = () => text({ enum: LIST_STATUSES }).notNull().default('none');
const managedColumns = () => ({
  id: idColumn(),
  accountId: accountIdColumn(),
  name: text().notNull(),
  status: text({ enum: SWITCH_STATUSES }).notNull().default('enabled'),
  version: integer().notNull().default(1),
  privileges: text(),
  ...timestampColumns(),
});

export const authProfiles = pgTable(
  'auth_profiles',
  {
    ...managedColumns(),
    description: text(),
    providerType: text({ enum: PROVIDER_TYPES }).notNull().default('other'),
    authStrategy: text({ enum: AUTH_STRATEGIES }).notNull(),
    authStrategyConfig: jsonb().$type<StrategyConfig>().notNull(),
    sealedClientSecret: text(),
    sealedPrivateKey: text(),
    spCertificate: text(),
    isAdminProfile: flag(),
    createNewUser: flag(),
    userIdAttribute: text().notNull(),
    userAttributeMappings: jsonb().$type<Record<string, string>>().notNull().default({}),
    groupsAttribute: text(),
    splitGroupsOnCommas: flag(),
    createNewGroups: flag(),
    removeFromExistingGroups: flag(),
    userGroupsSyncAll: flag(),
    userGroupMappings: jsonb().$type<Record<string, string>>(),
    syncDelayTimeoutMin: integer().notNull().default(0),
    emailDomains: text().array().notNull().default([]),
    organizationIds: text().array().notNull().default([]),
  },
  (table) => [index('auth_profiles_account').on(table.accountId)],
);

export const appSubscriptions = pgTable(
  'app_subscriptions',
  {
    ...managedColumns(),
    appGuid: uuid()
      .notNull()
      .references(() => apps.id, { onDelete: 'cascade' }),
    authProfileIds: uuid().array().notNull(),
    appLandingPage: text().notNull(),
    appErrorPage: text().notNull(),
    redirectMethod: text({ enum: ['HTTP-POST', 'HTTP-GET'] })
      .notNull()
      .default('HTTP-POST'),
    permissionList: jsonb().$type<PermissionEntry[]>().notNull().default([]),
    permissionListStatus: listStatus(),
    attributePermissionListStatus: listStatus(),
    issuesKs: boolean().notNull().default(false),
    /** Null leaves it to the profile. */
    userGroupsSyncAll: boolean(),
  },
  (table) => [index('app_subscriptions_account').on(table.accountId), index('app_subscriptions_app').on(table.appGuid)],
);
