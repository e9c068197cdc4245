import { and, count, eq, inArray, or, sql } from 'drizzle-orm';
import { validate as isUuid } from 'uuid';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { ownRow } from '../columns.js';
import { theRow, unlessDuplicate, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { forgetGrantsOn } from './role-grants.js';
import { groupMembers, groups, users } from './tables.js';
import { userReference } from './user-names.js';
import { isNamedIn } from './users.js';

type GroupRow = typeof groups.$inferSelect;
type GroupInput = Pick<typeof groups.$inferInsert, 'name' | 'displayName' | 'description' | 'status'>;

const nameTaken = () => new Problem('conflict', 'alreadyExists', 'A group with this name exists. Choose another name.');

export async function createGroup(scope: Scope, input: GroupInput) {
  const group = await insertGroup(scope, input);
  if (!group) throw nameTaken();
  return { ...group, memberCount: 0 };
}

async function insertGroup(scope: Scope, input: GroupInput): Promise<GroupRow | undefined> {
  const values = { ...input, accountId: scope.accountId };
  const [group] = await scope.db.insert(groups).values(values).onConflictDoNothing().returning();
  if (group) await recordEvent(scope, 'group.created', group.id);
  return group;
}

/** Callers may name a group by id, or by its name in any letter case. */
function isKnownAs(idsOrNames: string[]) {
  const names = sql`(select lower(unnest(${sql.param(idsOrNames)}::text[])))`;
  return or(sql`lower(${groups.name}) in ${names}`, inArray(groups.id, idsOrNames.filter(isUuid)));
}

export async function findGroup(scope: Scope, idOrName: string): Promise<GroupRow | undefined> {
  const [group] = await scope.db
    .select()
    .from(groups)
    .where(and(eq(groups.accountId, scope.accountId), isKnownAs([idOrName])));
  return group;
}

export async function findOrCreateGroup(scope: Scope, name: string): Promise<GroupRow> {
  return (await findGroup(scope, name)) ?? (await insertGroup(scope, { name })) ?? findOrCreateGroup(scope, name);
}

export async function getGroup(scope: Scope, id: string) {
  const [group] = await withMemberCounts(
    scope,
    await scope.db
      .select()
      .from(groups)
      .where(ownRow(scope, groups, id)),
  );
  return group ?? notFound('group');
}

export async function updateGroup(scope: Scope, id: string, changes: Partial<GroupInput>) {
  const update = scope.db.update(groups).set({ ...changes, updatedAt: new Date() });
  const updated = await unlessDuplicate(update.where(ownRow(scope, groups, id)).returning(), nameTaken);
  if (updated.length === 0) notFound('group');
  await recordUpdate(scope, 'group.updated', id, changes);
  return theRow(await withMemberCounts(scope, updated));
}

export async function deleteGroup(scope: Scope, id: string): Promise<void> {
  const deleted = await scope.db.delete(groups).where(ownRow(scope, groups, id));
  if (deleted.count === 0) notFound('group');
  await forgetGrantsOn(scope, { type: 'group', id });
  await recordEvent(scope, 'group.deleted', id);
}

/** Keeps a group from being deleted until the transaction ends. */
async function holdGroup(scope: Scope, id: string): Promise<void> {
  const held = await scope.db
    .select({ id: groups.id })
    .from(groups)
    .where(ownRow(scope, groups, id))
    .for('key share');
  if (held.length === 0) notFound('group');
}

export async function addMembers(scope: Scope, id: string, idsOrAddresses: string[]): Promise<void> {
  await holdGroup(scope, id);
  const found = await scope.db
    .select({ id: users.id, email: users.email })
    .from(users)
    .where(isNamedIn(scope, idsOrAddresses))
    .for('key share');
  const known = new Set(found.flatMap((user) => [user.id, user.email]));
  const unknown = idsOrAddresses.map(userReference).findIndex((named) => !known.has(named.id ?? named.email ?? ''));
  if (unknown !== -1)
    throw invalidField(`userIds.${unknown}`, 'unknownUser', 'There is no such user. Create them first.');

  const added = await insertMembers(
    scope,
    id,
    found.map((user) => user.id),
  );
  if (added > 0) await recordEvent(scope, 'group.membersAdded', id, { count: added });
}

export async function insertMembers({ db }: Scope, groupId: string, userIds: string[]): Promise<number> {
  const pairs = sql`select ${groupId}::uuid, unnest(${sql.param(userIds)}::uuid[])`;
  return (await db.insert(groupMembers).select(pairs).onConflictDoNothing()).count;
}

export async function removeMember(scope: Scope, id: string, userId: string): Promise<void> {
  await holdGroup(scope, id);
  const removed = await scope.db
    .delete(groupMembers)
    .where(and(eq(groupMembers.groupId, id), eq(groupMembers.userId, userId)));
  if (removed.count === 0) notFound('member of this group');
  await recordEvent(scope, 'group.memberRemoved', id, { userId });
}

async function withMemberCounts({ db }: Scope, rows: GroupRow[]) {
  const counts = await db
    .select({ id: groupMembers.groupId, members: count() })
    .from(groupMembers)
    .where(
      inArray(
        groupMembers.groupId,
        rows.map((group) => group.id),
      ),
    )
    .groupBy(groupMembers.groupId);
  return rows.map((group) => ({ ...group, memberCount: counts.find(({ id }) => id === group.id)?.members ?? 0 }));
}

export const groupListing = {
  table: groups,
  key: groups.id,
  sortable: { createdAt: groups.createdAt, updatedAt: groups.updatedAt, name: groups.name },
};

export async function listGroups(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof groupListing>> &
    TimeFilters & { knownAs?: string[]; name?: string; status?: string[] },
) {
  const page = await readPage(scope, groupListing, query, [
    query.knownAs && isKnownAs(query.knownAs),
    filter.containing(groups.name, query.name),
    filter.oneOf(groups.status, query.status),
    filter.times(groups, query),
  ]);
  return { ...page, items: await withMemberCounts(scope, page.items) };
}
