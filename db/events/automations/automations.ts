import { and, eq, isNotNull, isNull, lt, notExists, sql } from 'drizzle-orm';
import { notFound, Problem, type Reason } from '../../../domain/engine/problem.js';
import type { EntityRef } from '../../../domain/engine/workflow-command.js';
import { LIMITS, type Trigger } from '../../../domain/events/automations/definition.js';
import { signalCommand } from '../../../workflows/engine/workflow.contract.js';
import { automationClockContract } from '../../../workflows/events/automations/automation-clock.contract.js';
import { ownRow } from '../../columns.js';
import { theRow, type Queryable, type Scope } from '../../database.js';
import { enqueue } from '../../engine/outbox.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../../pagination.js';
import { subscribe } from '../dispatch.js';
import { recordEvent, recordUpdate } from '../event-log.js';
import { automationRuns, automations, automationVersions } from './tables.js';

export type AutomationRow = typeof automations.$inferSelect;
export type VersionRow = typeof automationVersions.$inferSelect;
export type NewVersion = Omit<VersionRow, 'accountId' | 'automationId' | 'version' | 'createdAt'>;
export type Automation = AutomationRow & { current: VersionRow };
type Labels = Pick<AutomationRow, 'name' | 'enabled'> & Partial<Pick<AutomationRow, 'description'>>;

const IS_CURRENT = and(
  eq(automationVersions.automationId, automations.id),
  eq(automationVersions.version, automations.version),
);
const isLive = ({ accountId }: Scope) => and(eq(automations.accountId, accountId), isNull(automations.deletedAt));

export async function getVersion(scope: Scope, automationId: string, version: number): Promise<VersionRow> {
  const [found] = await scope.db
    .select()
    .from(automationVersions)
    .where(
      and(
        eq(automationVersions.accountId, scope.accountId),
        eq(automationVersions.automationId, automationId),
        eq(automationVersions.version, version),
      ),
    );
  return found ?? notFound('version');
}

export async function findAutomation(scope: Scope, id: string, lock?: 'share' | 'no key update') {
  const query = scope.db
    .select()
    .from(automations)
    .where(and(isLive(scope), eq(automations.id, id)));
  const [found] = await (lock ? query.for(lock) : query);
  return found && { ...found, current: await getVersion(scope, id, found.version) };
}

export async function getAutomation(scope: Scope, id: string, lock?: 'share'): Promise<Automation> {
  return (await findAutomation(scope, id, lock)) ?? notFound('automation');
}

/** Holds the account's dispatch first, so that each event is judged by one version, and deadlocks with none. */
export async function lockAutomation(scope: Scope, id: string): Promise<Automation & { position: number }> {
  const position = await subscribe(scope);
  return { ...((await findAutomation(scope, id, 'no key update')) ?? notFound('automation')), position };
}

export function wakeClock(scope: Scope, id: string): Promise<void> {
  return enqueue(scope, signalCommand(automationClockContract, { accountId: scope.accountId, id }, 'refresh'));
}

export async function createAutomation(
  scope: Scope,
  fields: Labels & { nextRunAt: Date | null },
  version: NewVersion,
): Promise<Automation> {
  const { db, accountId } = scope;
  const listensAfter = await subscribe(scope);
  if ((await db.$count(automations, isLive(scope))) >= LIMITS.automationsPerAccount) {
    const message = `An account has at most ${LIMITS.automationsPerAccount} automations. Delete one first.`;
    throw new Problem('conflict', 'tooManyAutomations', message);
  }
  const values = { ...fields, accountId, listensAfter, version: 1, triggerType: version.definition.trigger.type };
  const { id } = theRow(await db.insert(automations).values(values).returning());
  await db.insert(automationVersions).values({ ...version, accountId, automationId: id, version: 1 });
  await recordEvent(scope, 'automation.created', id);
  if (fields.nextRunAt) await wakeClock(scope, id);
  return getAutomation(scope, id);
}

export async function updateAutomation(
  scope: Scope,
  before: Awaited<ReturnType<typeof lockAutomation>>,
  { nextRunAt, ...labels }: Partial<Labels> & { nextRunAt: Date | null },
  version?: NewVersion,
): Promise<Automation> {
  const { db, accountId } = scope;
  const { id } = before;
  const trigger = (version ?? before.current).definition.trigger;
  // Events that wait for dispatch are still its own, unless it has only now begun to listen for them.
  const listened = before.enabled && patternsOf(before.current.definition.trigger) === patternsOf(trigger);
  await db
    .update(automations)
    .set({
      ...labels,
      ...(!listened && { listensAfter: before.position }),
      ...((version || labels.enabled) && { triggerError: null }),
      nextRunAt,
      triggerType: trigger.type,
      version: before.version + (version ? 1 : 0),
    })
    .where(eq(automations.id, id));
  if (version)
    await db
      .insert(automationVersions)
      .values({ ...version, accountId, automationId: id, version: before.version + 1 });
  await recordUpdate(scope, 'automation.updated', id, { ...labels, ...(version && { definition: true }) });
  if (nextRunAt?.getTime() !== before.nextRunAt?.getTime()) await wakeClock(scope, id);
  return getAutomation(scope, id);
}

const patternsOf = (trigger: Trigger) => (trigger.type === 'event' ? trigger.events.join() : undefined);

/** For Callboard itself, and for an operator. */
export async function disableAutomation(scope: Scope, id: string): Promise<void> {
  const { count } = await scope.db
    .update(automations)
    .set({ enabled: false, nextRunAt: null })
    .where(and(ownRow(scope, automations, id), automations.enabled));
  if (count > 0) await recordUpdate(scope, 'automation.updated', id, { enabled: false });
}

export async function deleteAutomation(scope: Scope, { id, nextRunAt }: AutomationRow): Promise<void> {
  const gone = { enabled: false, nextRunAt: null, deletedAt: new Date() };
  await scope.db.update(automations).set(gone).where(eq(automations.id, id));
  await scope.db.update(automationVersions).set({ sealedSecrets: {} }).where(eq(automationVersions.automationId, id));
  await recordEvent(scope, 'automation.deleted', id);
  if (nextRunAt) await wakeClock(scope, id);
}

export async function noteTriggerError({ db }: Scope, id: string, { code, message }: Reason): Promise<void> {
  const triggerError = { code, message, at: new Date().toISOString() };
  await db.update(automations).set({ triggerError, updatedAt: automations.updatedAt }).where(eq(automations.id, id));
}

export async function setNextRunAt({ db }: Scope, id: string, nextRunAt: Date | null): Promise<void> {
  await db.update(automations).set({ nextRunAt, updatedAt: automations.updatedAt }).where(eq(automations.id, id));
}

const listens = (scope: Scope) => and(isLive(scope), automations.enabled, eq(automations.triggerType, 'event'));

export async function hasListeningAutomation(scope: Scope): Promise<boolean> {
  return (await scope.db.$count(automations, listens(scope))) > 0;
}

export async function listListeningAutomations(scope: Scope): Promise<Automation[]> {
  const found = await scope.db
    .select()
    .from(automations)
    .innerJoin(automationVersions, IS_CURRENT)
    .where(listens(scope))
    .orderBy(automations.id);
  return found.map((row) => ({ ...row.automations, current: row.automation_versions }));
}

export const automationListing = {
  table: automations,
  key: automations.id,
  sortable: { createdAt: automations.createdAt, updatedAt: automations.updatedAt, name: automations.name },
};

export async function listAutomations(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof automationListing>> &
    TimeFilters & { name?: string; enabled?: boolean; triggerType?: string[] },
) {
  const page = await readPage(scope, automationListing, query, [
    isNull(automations.deletedAt),
    filter.containing(automations.name, query.name),
    filter.equal(automations.enabled, query.enabled),
    filter.oneOf(automations.triggerType, query.triggerType),
    filter.times(automations, query),
  ]);
  const withVersion = async (row: AutomationRow) => ({ ...row, current: await getVersion(scope, row.id, row.version) });
  return { ...page, items: await Promise.all(page.items.map(withVersion)) };
}

export const versionListing = {
  table: automationVersions,
  key: automationVersions.version,
  sortable: { version: automationVersions.version },
};

export function listVersions(scope: Scope, id: string, query: PageRequest<'version'>) {
  return readPage(scope, versionListing, query, [eq(automationVersions.automationId, id)]);
}

/** Across accounts, for the sweep. */
export function listOverdueAutomations(db: Queryable): Promise<EntityRef[]> {
  return db
    .select({ accountId: automations.accountId, id: automations.id })
    .from(automations)
    .where(lt(automations.nextRunAt, sql`now()`));
}

export async function forgetDeletedAutomations(db: Queryable): Promise<number> {
  const itsRuns = db.select().from(automationRuns).where(eq(automationRuns.automationId, automations.id));
  return (await db.delete(automations).where(and(isNotNull(automations.deletedAt), notExists(itsRuns)))).count;
}
