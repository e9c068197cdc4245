import { and, eq, sql } from 'drizzle-orm';
import type { Action } from '../../domain/distribution/entry-distribution.js';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { ownRow } from '../columns.js';
import { builtOnce, theRow, unlessDuplicate, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { findProfileUsing } from './profiles.js';
import { genericActions, genericProviders } from './tables.js';

export type GenericProviderRow = typeof genericProviders.$inferSelect;
export type GenericActionRow = typeof genericActions.$inferSelect;
type NewProvider = Omit<typeof genericProviders.$inferInsert, 'accountId'>;
export type NewAction = Omit<typeof genericActions.$inferInsert, 'accountId'>;

async function clearDefault({ db, accountId }: Scope): Promise<void> {
  const isDefault = and(eq(genericProviders.accountId, accountId), eq(genericProviders.isDefault, true));
  await db.update(genericProviders).set({ isDefault: false }).where(isDefault);
}

export async function createGenericProvider(scope: Scope, input: NewProvider): Promise<GenericProviderRow> {
  if (input.isDefault) await clearDefault(scope);
  const provider = theRow(
    await scope.db
      .insert(genericProviders)
      .values({ ...input, accountId: scope.accountId })
      .returning(),
  );
  await recordEvent(scope, 'genericProvider.created', provider.id);
  return provider;
}

/** Without an id, finds the account's default. */
export async function findGenericProvider(
  scope: Scope,
  id: number | undefined,
): Promise<GenericProviderRow | undefined> {
  const which = id === undefined ? eq(genericProviders.isDefault, true) : eq(genericProviders.id, id);
  const [provider] = await scope.db
    .select()
    .from(genericProviders)
    .where(and(eq(genericProviders.accountId, scope.accountId), which));
  return provider;
}

export async function getGenericProvider(scope: Scope, id: number): Promise<GenericProviderRow> {
  return (await findGenericProvider(scope, id)) ?? notFound('generic provider');
}

export async function updateGenericProvider(
  scope: Scope,
  id: number,
  changes: Partial<NewProvider>,
): Promise<GenericProviderRow> {
  await getGenericProvider(scope, id);
  if (changes.isDefault) await clearDefault(scope);
  await recordUpdate(scope, 'genericProvider.updated', id, changes);
  return theRow(
    await scope.db
      .update(genericProviders)
      .set({ ...changes, updatedAt: new Date() })
      .where(eq(genericProviders.id, id))
      .returning(),
  );
}

export async function deleteGenericProvider(scope: Scope, id: number): Promise<void> {
  await getGenericProvider(scope, id);
  const profile = await findProfileUsing(scope, id);
  if (profile)
    throw new Problem(
      'conflict',
      'providerInUse',
      `Distribution profile ${profile.id} uses this provider. Delete that first.`,
    );
  await scope.db.delete(genericProviders).where(eq(genericProviders.id, id));
  await recordEvent(scope, 'genericProvider.deleted', id);
}

export const genericProviderListing = {
  table: genericProviders,
  key: genericProviders.id,
  sortable: { createdAt: genericProviders.id, updatedAt: genericProviders.updatedAt, name: genericProviders.name },
};

export function listGenericProviders(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof genericProviderListing>> &
    TimeFilters & { id?: number[]; name?: string; isDefault?: boolean },
) {
  return readPage(scope, genericProviderListing, query, [
    filter.oneOf(genericProviders.id, query.id),
    filter.containing(genericProviders.name, query.name),
    filter.equal(genericProviders.isDefault, query.isDefault),
    filter.times(genericProviders, query),
  ]);
}

export async function createGenericAction(scope: Scope, input: NewAction): Promise<GenericActionRow> {
  if (!(await findGenericProvider(scope, input.genericProviderId)))
    throw invalidField('genericProviderId', 'unknownProvider', 'No generic provider has this id.');
  const insert = scope.db
    .insert(genericActions)
    .values({ ...input, accountId: scope.accountId })
    .returning();
  const taken = () =>
    new Problem('conflict', 'alreadyExists', `The provider has a ${input.action} action already. Change that one.`);
  const action = theRow(await unlessDuplicate(insert, taken));
  await recordEvent(scope, 'genericAction.created', action.id, { genericProviderId: action.genericProviderId });
  return action;
}

export async function getGenericAction(scope: Scope, id: number): Promise<GenericActionRow> {
  const [action] = await scope.db
    .select()
    .from(genericActions)
    .where(ownRow(scope, genericActions, id));
  return action ?? notFound('generic action');
}

export async function updateGenericAction(
  scope: Scope,
  id: number,
  changes: Partial<NewAction>,
): Promise<GenericActionRow> {
  const [action] = await scope.db
    .update(genericActions)
    .set({ ...changes, updatedAt: new Date() })
    .where(ownRow(scope, genericActions, id))
    .returning();
  if (!action) notFound('generic action');
  await recordUpdate(scope, 'genericAction.updated', id, changes);
  return action;
}

export async function deleteGenericAction(scope: Scope, id: number): Promise<void> {
  await getGenericAction(scope, id);
  await scope.db.delete(genericActions).where(eq(genericActions.id, id));
  await recordEvent(scope, 'genericAction.deleted', id);
}

const providerWithActions = builtOnce((db) =>
  db
    .select({ provider: genericProviders, action: genericActions })
    .from(genericProviders)
    .leftJoin(genericActions, eq(genericActions.genericProviderId, genericProviders.id))
    .where(
      and(eq(genericProviders.accountId, sql.placeholder('accountId')), eq(genericProviders.id, sql.placeholder('id'))),
    )
    .orderBy(genericActions.id)
    .prepare('provider_with_actions'),
);

export async function readProviderWithActions({ db, accountId }: Scope, id: number) {
  const rows = await providerWithActions(db).execute({ accountId, id });
  return rows[0] && { ...rows[0].provider, actions: rows.flatMap(({ action }) => action ?? []) };
}

export const genericActionListing = {
  table: genericActions,
  key: genericActions.id,
  sortable: { createdAt: genericActions.id, updatedAt: genericActions.updatedAt },
};

export function listGenericActions(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof genericActionListing>> &
    TimeFilters & { id?: number[]; genericProviderId?: number[]; action?: Action[] },
) {
  return readPage(scope, genericActionListing, query, [
    filter.oneOf(genericActions.id, query.id),
    filter.oneOf(genericActions.genericProviderId, query.genericProviderId),
    filter.oneOf(genericActions.action, query.action),
    filter.times(genericActions, query),
  ]);
}
