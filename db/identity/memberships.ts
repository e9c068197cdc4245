import { sql } from 'drizzle-orm';
import { integer, pgTable, text, uuid } from 'drizzle-orm/pg-core';
import type { Scope } from '../database.js';
import { filter, readPage, type PageRequest, type SortFieldOf } from '../pagination.js';
import { idsOfUsersKnownAs } from './user-names.js';

/** A view of the members of groups, with the names of both. */
const memberships = pgTable('memberships', {
  accountId: integer().notNull(),
  groupId: uuid().notNull(),
  groupName: text().notNull(),
  userId: uuid().notNull(),
  email: text().notNull(),
  externalId: text(),
});

export const membershipListing = {
  table: memberships,
  key: sql`${memberships.groupId}::text || ${memberships.userId}`,
  sortable: { groupName: memberships.groupName, email: memberships.email },
};

export function listMemberships(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof membershipListing>> & { groupId?: string[]; userId?: string[] },
) {
  return readPage(scope, membershipListing, query, [
    filter.oneOf(memberships.groupId, query.groupId),
    query.userId && sql`${memberships.userId} in ${idsOfUsersKnownAs(scope, query.userId)}`,
  ]);
}
