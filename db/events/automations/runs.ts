// The one place where a run starts, moves on and ends. Call each in a transaction.
import { and, eq, inArray, isNull, lt, sql, type SQL } from 'drizzle-orm';
import { notFound, wireCode, type Reason } from '../../../domain/engine/problem.js';
import { excerpt } from '../../../domain/engine/storable-text.js';
import type { EntityRef } from '../../../domain/engine/workflow-command.js';
import { LIMITS } from '../../../domain/events/automations/definition.js';
import { OPEN_STATUSES } from '../../../domain/events/automations/run.js';
import { signalCommand, startCommand } from '../../../workflows/engine/workflow.contract.js';
import { automationRunContract } from '../../../workflows/events/automations/automation-run.contract.js';
import { newId, ownRow } from '../../columns.js';
import { theRow, type Queryable, type Scope } from '../../database.js';
import { enqueue, enqueueAll } from '../../engine/outbox.js';
import { filter, readPage, type PageRequest, type TimeFilters } from '../../pagination.js';
import { recordEvents } from '../event-batches.js';
import { recordEvent } from '../event-log.js';
import type { Automation } from './automations.js';
import { automationApprovals, automationRuns, automationSteps } from './tables.js';

export type RunRow = typeof automationRuns.$inferSelect;
type Start = Pick<RunRow, 'depth' | 'startPosition'> &
  Partial<Pick<RunRow, 'event' | 'input' | 'scheduledAt' | 'grants'>>;

const IS_OPEN = inArray(automationRuns.status, OPEN_STATUSES);

export const TOO_DEEP = {
  code: 'tooDeep',
  message: `${LIMITS.depth} runs in a row led to this one, so it was not started. Look for a loop among the automations.`,
} as const;

/** What a run does is recorded under its id and its depth. */
export function actingAs<Given extends Scope>(scope: Given, { id, depth }: Pick<RunRow, 'id' | 'depth'>): Given {
  return { ...scope, actor: { type: 'automation', id, depth } };
}

export async function startRun(scope: Scope, automation: Automation, start: Start): Promise<RunRow> {
  const { db, accountId } = scope;
  const { id: automationId, version, name, current } = automation;
  const id = newId();
  const isRefused = start.depth > LIMITS.depth;
  const values = { grants: [], ...start, id, accountId, automationId, version };
  const run = theRow(
    await db
      .insert(automationRuns)
      .values({
        ...values,
        stepName: theRow(current.definition.steps).name,
        ...(isRefused ? { status: 'refused', error: TOO_DEEP, finishedAt: new Date() } : { status: 'running' }),
      })
      .returning(),
  );
  // An event about the refusal could be the next link of the loop.
  if (isRefused) return run;
  const starter = scope.actor.type === 'user' || scope.actor.type === 'apiKey' ? scope : actingAs(scope, run);
  await recordEvent(starter, 'automationRun.started', id, { automationId, version });
  await enqueue(scope, { ...startCommand(automationRunContract, { accountId, id }), summary: excerpt(name, 100) });
  return run;
}

export async function findRun(scope: Scope, id: string, { lock = false } = {}): Promise<RunRow | undefined> {
  const query = scope.db
    .select()
    .from(automationRuns)
    .where(ownRow(scope, automationRuns, id));
  const [run] = await (lock ? query.for('no key update') : query);
  return run;
}

export async function getRun(scope: Scope, id: string, options?: { lock: boolean }): Promise<RunRow> {
  return (await findRun(scope, id, options)) ?? notFound('automation run');
}

export async function moveRun(
  { db }: Scope,
  id: string,
  changes: Partial<Pick<RunRow, 'stepName' | 'stepNumber' | 'loops' | 'latestSteps' | 'grants' | 'wakeAt'>>,
): Promise<void> {
  const status = changes.wakeAt ? 'waiting' : 'running';
  await db
    .update(automationRuns)
    .set({ wakeAt: null, ...changes, status })
    .where(and(eq(automationRuns.id, id), IS_OPEN));
}

type Ending = 'completed' | 'failed' | 'canceled';

async function endRuns(scope: Scope, which: SQL | undefined, status: Ending, error?: Reason): Promise<string[]> {
  const { db } = scope;
  const { id, automationId, version, stepName } = automationRuns;
  const finishedAt = new Date();
  const ended = await db
    .update(automationRuns)
    .set({ status, error, wakeAt: null, finishedAt })
    .where(and(which, IS_OPEN))
    .returning({ id, automationId, version, step: stepName });
  const ids = ended.map((run) => run.id);
  if (status !== 'completed') {
    const theirs = sql`run_id = any(${sql.param(ids)}::uuid[])`;
    await db
      .update(automationSteps)
      .set({ status, error, awaitedEvents: null, finishedAt })
      .where(and(theirs, isNull(automationSteps.finishedAt)));
    await db
      .update(automationApprovals)
      .set({ status: 'canceled' })
      .where(and(theirs, eq(automationApprovals.status, 'pending')));
  }
  const code = error && wireCode(error.code);
  await recordEvents(
    scope,
    ended.map(({ id: entityId, ...data }) => ({ type: `automationRun.${status}`, entityId, data: { ...data, code } })),
  );
  return ids;
}

/** Says whether the run was still open. */
export async function endRun(scope: Scope, id: string, status: Ending, error?: Reason): Promise<boolean> {
  return (await endRuns(scope, ownRow(scope, automationRuns, id), status, error)).length > 0;
}

export function wakeRuns(scope: Scope, ids: string[], signal: keyof typeof automationRunContract.signals = 'refresh') {
  const { accountId } = scope;
  return enqueueAll(
    scope,
    ids.map((id) => signalCommand(automationRunContract, { accountId, id }, signal)),
  );
}

/** A step holds its run and may then need dispatch or an automation, so whoever needs them all begins with the runs. */
export async function lockOpenRunsOf({ db, accountId }: Scope, automationId: string): Promise<void> {
  await db
    .select({ id: automationRuns.id })
    .from(automationRuns)
    .where(and(eq(automationRuns.accountId, accountId), eq(automationRuns.automationId, automationId), IS_OPEN))
    .orderBy(automationRuns.id)
    .for('no key update');
}

export async function cancelRunsOf(scope: Scope, automationId: string): Promise<void> {
  await wakeRuns(scope, await endRuns(scope, eq(automationRuns.automationId, automationId), 'canceled'), 'cancel');
}

/** The failed step keeps its number, so a URL gets the same idempotency key again. */
export async function retryRun(scope: Scope, { id, automationId, version, stepNumber, stepName }: RunRow) {
  const { db } = scope;
  await db
    .update(automationRuns)
    .set({ status: 'running', error: null, finishedAt: null })
    .where(eq(automationRuns.id, id));
  await db
    .update(automationSteps)
    .set({ status: 'running', error: null, finishedAt: null, dueAt: null, failedTries: 0, isSending: false })
    .where(and(eq(automationSteps.runId, id), eq(automationSteps.number, stepNumber)));
  await db
    .delete(automationApprovals)
    .where(and(eq(automationApprovals.runId, id), eq(automationApprovals.stepNumber, stepNumber)));
  await recordEvent(scope, 'automationRun.retried', id, { automationId, version, step: stepName });
  await wakeRuns(scope, [id]);
}

export const runListing = { table: automationRuns, key: automationRuns.id, sortable: { createdAt: automationRuns.id } };

export function listRuns(
  scope: Scope,
  query: PageRequest<'createdAt'> & TimeFilters & { automationId?: string[]; status?: string[]; step?: string },
) {
  return readPage(scope, runListing, query, [
    filter.oneOf(automationRuns.automationId, query.automationId),
    filter.oneOf(automationRuns.status, query.status),
    filter.equal(automationRuns.stepName, query.step),
    filter.times(automationRuns, query),
  ]);
}

/** Across accounts, for the sweep. One that waits is looked at when its time has come, or once a day. */
export function listOverdueRuns(db: Queryable): Promise<EntityRef[]> {
  const { accountId, id, wakeAt, createdAt } = automationRuns;
  const isItsMinute = sql`floor(extract(epoch from now() - ${createdAt}) / 60)::bigint % 1440 = 0`;
  return db
    .select({ accountId, id })
    .from(automationRuns)
    .where(and(isNull(automationRuns.finishedAt), sql`(coalesce(${wakeAt} <= now(), true) or ${isItsMinute})`));
}

export async function forgetOldAutomationRuns(db: Queryable): Promise<number> {
  const cutOff = sql`now() - ${LIMITS.keptDays} * interval '1 day'`;
  return (await db.delete(automationRuns).where(lt(automationRuns.finishedAt, cutOff))).count;
}
