import { and, eq, ne, sql } from 'drizzle-orm';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import {
  CATEGORY_ENTRY_TRANSITIONS,
  mayDecide,
  type CategoryDecision,
  type CategoryEntryStatus,
} from '../../domain/media/category.js';
import { theRow, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { forgetGrantsOn } from '../identity/role-grants.js';
import { recordDecision, type Grounds } from '../moderation/decisions.js';
import { filter, readPage, type PageRequest, type TimeFilters } from '../pagination.js';
import { findCategory, getCategory, lockCategoryTree, readDescendants, type CategoryRow } from './categories.js';
import { partSeenBy, type Onlooker } from './entry-search.js';
import { categories, categoryEntries } from './tables.js';

export type CategoryEntryRow = typeof categoryEntries.$inferSelect;
type Key = Pick<CategoryEntryRow, 'categoryId' | 'entryId'>;

const ARRIVAL = {
  pending: 'pendingInCategory',
  active: 'activatedInCategory',
  rejected: 'rejectedInCategory',
} as const;

const rowOf = ({ accountId }: Scope, { categoryId, entryId }: Key) =>
  and(
    eq(categoryEntries.accountId, accountId),
    eq(categoryEntries.categoryId, categoryId),
    eq(categoryEntries.entryId, entryId),
  );

export async function findCategoryEntry(scope: Scope, key: Key): Promise<CategoryEntryRow | undefined> {
  const [found] = await scope.db.select().from(categoryEntries).where(rowOf(scope, key));
  return found;
}

export async function getCategoryEntry(scope: Scope, key: Key): Promise<CategoryEntryRow> {
  return (await findCategoryEntry(scope, key)) ?? notFound('entry in this category');
}

/** Where an entry stands in each of its categories. */
export function readPlacesOf({ db, accountId }: Scope, entryId: string) {
  return db
    .select({ member: categoryEntries, isModerated: categories.moderation })
    .from(categoryEntries)
    .innerJoin(categories, eq(categories.id, categoryEntries.categoryId))
    .where(and(eq(categoryEntries.accountId, accountId), eq(categoryEntries.entryId, entryId)))
    .orderBy(categories.id);
}

/** An entry that was rejected there waits for a decision again. The entry must be locked. */
export async function addToCategory(scope: Scope, category: CategoryRow, entryId: string): Promise<CategoryEntryRow> {
  const key = { categoryId: category.id, entryId };
  const earlier = await findCategoryEntry(scope, key);
  if (earlier && earlier.status !== 'rejected')
    throw new Problem('conflict', 'alreadyExists', `The entry is ${earlier.status} in this category already.`);
  const status = category.moderation || earlier ? 'pending' : 'active';
  const added = await scope.db
    .insert(categoryEntries)
    .values({ ...key, status, accountId: scope.accountId })
    .onConflictDoUpdate({ target: [categoryEntries.categoryId, categoryEntries.entryId], set: { status } })
    .returning();
  await recordEvent(scope, `entry.${ARRIVAL[status]}`, entryId, { categoryId: category.id });
  return theRow(added);
}

/** The entry must be locked. */
export async function decideInCategory(
  scope: Scope,
  member: CategoryEntryRow,
  decision: CategoryDecision,
  grounds: Grounds = {},
) {
  if (!mayDecide(decision, member.status)) {
    const allowed = (['activate', 'reject'] as const).filter((other) => mayDecide(other, member.status));
    const message = `The entry is ${member.status} in this category. You can ${[...allowed, 'remove'].join(' or ')} it.`;
    throw new Problem('conflict', 'categoryEntryNotPending', message, { allowed: [...allowed, 'remove'] });
  }
  const { entryId, categoryId } = member;
  const status = CATEGORY_ENTRY_TRANSITIONS[decision].to;
  const action = ARRIVAL[status];
  await recordDecision(scope, entryId, action, { ...grounds, categoryId });
  await recordEvent(scope, `entry.${action}`, entryId, { categoryId, taskId: grounds.taskId });
  return theRow(await scope.db.update(categoryEntries).set({ status }).where(rowOf(scope, member)).returning());
}

export async function removeFromCategory(scope: Scope, member: Key): Promise<void> {
  await scope.db.delete(categoryEntries).where(rowOf(scope, member));
  await recordEvent(scope, 'entry.removedFromCategory', member.entryId, { categoryId: member.categoryId });
}

/** Puts an entry in these categories, and takes it out of the others in which it is active. The entry must be locked. */
export async function placeInCategories(scope: Scope, entryId: string, categoryIds: number[]): Promise<void> {
  const members = (await readPlacesOf(scope, entryId)).map(({ member }) => member);
  for (const member of members)
    if (member.status === 'active' && !categoryIds.includes(member.categoryId)) await removeFromCategory(scope, member);
  for (const categoryId of new Set(categoryIds)) {
    if (members.some((it) => it.categoryId === categoryId && it.status !== 'rejected')) continue;
    const category = await findCategory(scope, categoryId);
    if (!category) throw invalidField('categoryIds', 'unknownCategory', `No category has the id ${categoryId}.`);
    await addToCategory(scope, category, entryId);
  }
}

export async function deleteCategory(
  scope: Scope,
  id: number,
  { moveEntriesToParent = false, withChildren = false },
): Promise<void> {
  await lockCategoryTree(scope);
  const category = await getCategory(scope, id);
  const below = await readDescendants(scope, category);
  if (below.length > 0 && !withChildren)
    throw new Problem(
      'conflict',
      'hasChildren',
      'The category has categories below it. Move those, or give withChildren.',
    );
  const { parentId } = category;
  const parent = moveEntriesToParent && parentId !== null ? await getCategory(scope, parentId) : undefined;
  for (const doomed of [...below, category]) await deleteLeaf(scope, doomed.id, parent);
}

async function deleteLeaf(scope: Scope, id: number, parent: CategoryRow | undefined): Promise<void> {
  for (const member of await scope.db.select().from(categoryEntries).where(eq(categoryEntries.categoryId, id))) {
    await removeFromCategory(scope, member);
    const moves =
      parent && member.status === 'active' && !(await findCategoryEntry(scope, { ...member, categoryId: parent.id }));
    if (moves) await addToCategory(scope, parent, member.entryId);
  }
  await scope.db.delete(categories).where(eq(categories.id, id));
  await forgetGrantsOn(scope, { type: 'category', id: String(id) });
  await recordEvent(scope, 'category.deleted', id);
}

export const categoryEntryListing = {
  table: categoryEntries,
  key: sql`(${categoryEntries.entryId}::text || ${categoryEntries.categoryId})`,
  sortable: { createdAt: categoryEntries.createdAt, updatedAt: categoryEntries.updatedAt },
};

interface CategoryEntryFilters extends TimeFilters {
  categoryId?: number[];
  entryId?: string[];
  status?: CategoryEntryStatus[];
}

export function listCategoryEntries(
  scope: Scope,
  query: PageRequest<'createdAt' | 'updatedAt'> & CategoryEntryFilters,
  onlooker: Onlooker,
) {
  return readPage(scope, categoryEntryListing, query, [
    partSeenBy(scope, onlooker, categoryEntries.entryId, eq(categoryEntries.status, 'active')),
    filter.oneOf(categoryEntries.categoryId, query.categoryId),
    filter.oneOf(categoryEntries.entryId, query.entryId),
    filter.oneOf(categoryEntries.status, query.status) ?? ne(categoryEntries.status, 'rejected'),
    filter.times(categoryEntries, query),
  ]);
}
