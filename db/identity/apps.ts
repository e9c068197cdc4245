import { notFound, Problem } from '../../domain/engine/problem.js';
import { ownRow } from '../columns.js';
import { theRow, unlessDuplicate, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { apps } from './tables.js';

type AppInput = Pick<typeof apps.$inferInsert, 'name' | 'type' | 'customId' | 'status'>;

const customIdTaken = () => new Problem('conflict', 'alreadyExists', 'Another app has this customId. Choose another.');

export async function createApp(scope: Scope, input: AppInput) {
  const insert = scope.db.insert(apps).values({ ...input, accountId: scope.accountId });
  const app = theRow(await unlessDuplicate(insert.returning(), customIdTaken));
  await recordEvent(scope, 'app.created', app.id);
  return app;
}

export async function findApp(scope: Scope, id: string) {
  const [app] = await scope.db
    .select()
    .from(apps)
    .where(ownRow(scope, apps, id));
  return app;
}

export async function updateApp(scope: Scope, id: string, changes: Partial<AppInput>) {
  const update = scope.db.update(apps).set({ ...changes, updatedAt: new Date() });
  const [app] = await unlessDuplicate(update.where(ownRow(scope, apps, id)).returning(), customIdTaken);
  if (!app) notFound('app');
  await recordUpdate(scope, 'app.updated', id, changes);
  return app;
}

export async function deleteApp(scope: Scope, id: string): Promise<void> {
  const { count } = await scope.db.delete(apps).where(ownRow(scope, apps, id));
  if (count === 0) notFound('app');
  await recordEvent(scope, 'app.deleted', id);
}

export const appListing = {
  table: apps,
  key: apps.id,
  sortable: { createdAt: apps.createdAt, updatedAt: apps.updatedAt, name: apps.name },
};

interface AppFilters extends TimeFilters {
  id?: string[];
  name?: string;
  type?: string;
  customId?: string[];
  status?: string[];
}

export function listApps(scope: Scope, query: PageRequest<SortFieldOf<typeof appListing>> & AppFilters) {
  return readPage(scope, appListing, query, [
    filter.oneOf(apps.id, query.id),
    filter.containing(apps.name, query.name),
    filter.equal(apps.type, query.type),
    filter.oneOf(apps.customId, query.customId),
    filter.oneOf(apps.status, query.status),
    filter.times(apps, query),
  ]);
}
