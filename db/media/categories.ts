import { and, desc, eq, inArray, isNull, notInArray, or, sql } from 'drizzle-orm';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { MAX_CATEGORY_DEPTH, PATH_SEPARATOR } from '../../domain/media/category.js';
import { ownRow } from '../columns.js';
import { theRow, unlessDuplicate, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { categories } from './tables.js';

export type CategoryRow = typeof categories.$inferSelect;
export type CategoryChanges = Partial<
  Pick<CategoryRow, 'name' | 'parentId' | 'description' | 'referenceId' | 'moderation'>
>;

const nameTaken = () => new Problem('conflict', 'alreadyExists', 'Its parent has a category of this name already.');
const depthOf = (fullName: string) => fullName.split(PATH_SEPARATOR).length;
const isBelow = (scope: Scope, { fullName }: CategoryRow) =>
  and(
    eq(categories.accountId, scope.accountId),
    sql`starts_with(${categories.fullName}, ${fullName + PATH_SEPARATOR})`,
  );

export const hasFullName = (fullName: string) => sql`lower(${categories.fullName}) = lower(${fullName})`;

/** One of these, or below one. */
export const isWithin = (ids: number[]) =>
  sql`exists (select from ${categories} above where above.id in ${ids} and above.account_id = ${categories.accountId}
    and starts_with(${categories.fullName} || ${PATH_SEPARATOR}, above.full_name || ${PATH_SEPARATOR}))`;

/** Two moves at once could make a cycle, so an account's tree has one writer at a time. */
export async function lockCategoryTree({ db, accountId }: Scope): Promise<void> {
  await db.execute(sql`select pg_advisory_xact_lock(hashtext('categories'), ${accountId})`);
}

export async function findCategory(scope: Scope, id: number): Promise<CategoryRow | undefined> {
  const [category] = await scope.db
    .select()
    .from(categories)
    .where(ownRow(scope, categories, id));
  return category;
}

export async function getCategory(scope: Scope, id: number): Promise<CategoryRow> {
  return (await findCategory(scope, id)) ?? notFound('category');
}

async function fullNameUnder(scope: Scope, parentId: number | null | undefined, name: string): Promise<string> {
  if (!parentId) return name;
  const parent = await findCategory(scope, parentId);
  if (!parent) throw invalidField('parentId', 'unknownCategory', 'No category has this id.');
  return parent.fullName + PATH_SEPARATOR + name;
}

function requireShallow(fullNames: string[]): void {
  if (fullNames.some((fullName) => depthOf(fullName) > MAX_CATEGORY_DEPTH))
    throw invalidField('parentId', 'depth', `Nest categories at most ${MAX_CATEGORY_DEPTH} levels deep.`);
}

export async function createCategory(scope: Scope, input: CategoryChanges & { name: string }): Promise<CategoryRow> {
  await lockCategoryTree(scope);
  const fullName = await fullNameUnder(scope, input.parentId, input.name);
  requireShallow([fullName]);
  const insert = scope.db
    .insert(categories)
    .values({ ...input, fullName, accountId: scope.accountId })
    .returning();
  const category = theRow(await unlessDuplicate(insert, nameTaken));
  await recordEvent(scope, 'category.created', category.id);
  return category;
}

export async function updateCategory(scope: Scope, id: number, changes: CategoryChanges): Promise<CategoryRow> {
  await lockCategoryTree(scope);
  const category = await getCategory(scope, id);
  const { parentId, name } = { ...category, ...changes };
  const fullName = await fullNameUnder(scope, parentId, name);
  if (fullName.startsWith(category.fullName + PATH_SEPARATOR))
    throw invalidField('parentId', 'cycle', 'A category cannot be moved below itself.');

  const update = scope.db
    .update(categories)
    .set({ ...changes, fullName })
    .where(eq(categories.id, id))
    .returning();
  const updated = theRow(await unlessDuplicate(update, nameTaken));
  const descendants = await scope.db
    .update(categories)
    .set({ fullName: sql`${fullName} || substr(${categories.fullName}, length(${category.fullName}) + 1)` })
    .where(isBelow(scope, category))
    .returning();
  requireShallow([updated, ...descendants].map((moved) => moved.fullName));
  await recordUpdate(scope, 'category.updated', id, changes);
  return updated;
}

const depth = sql<number>`cardinality(string_to_array(${categories.fullName}, ${PATH_SEPARATOR})) - 1`;

/** The deepest first. */
export function readDescendants(scope: Scope, category: CategoryRow): Promise<CategoryRow[]> {
  return scope.db.select().from(categories).where(isBelow(scope, category)).orderBy(desc(depth));
}

export const categoryListing = {
  table: categories,
  key: categories.id,
  sortable: {
    fullName: sql`lower(${categories.fullName})`,
    name: sql`lower(${categories.name})`,
    createdAt: categories.createdAt,
    updatedAt: categories.updatedAt,
  },
};

interface CategoryFilters extends TimeFilters {
  id?: number[];
  idNot?: number[];
  withinId?: number[];
  depth?: number;
  search?: string;
  fullName?: string[];
  fullNameStart?: string;
  parentId?: number[];
  topLevel?: boolean;
  referenceId?: string;
  moderation?: boolean;
}

export function listCategories(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof categoryListing>> & CategoryFilters,
) {
  return readPage(scope, categoryListing, query, [
    filter.containing(categories.fullName, query.search),
    query.fullName === undefined ? undefined : or(...query.fullName.map(hasFullName)),
    query.fullNameStart === undefined
      ? undefined
      : sql`starts_with(lower(${categories.fullName}), lower(${query.fullNameStart}))`,
    filter.oneOf(categories.id, query.id),
    query.idNot && notInArray(categories.id, query.idNot),
    query.depth === undefined ? undefined : eq(depth, query.depth),
    query.withinId && isWithin(query.withinId),
    filter.times(categories, query),
    query.parentId && inArray(sql`coalesce(${categories.parentId}, 0)`, query.parentId),
    filter.whether(isNull(categories.parentId), query.topLevel),
    filter.equal(categories.referenceId, query.referenceId),
    filter.equal(categories.moderation, query.moderation),
  ]);
}
