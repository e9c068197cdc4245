import { and, count, eq, inArray, lt, lte, notExists, sql } from 'drizzle-orm';
import { alias } from 'drizzle-orm/pg-core';
import { delayAfter, type BackOff } from '../../domain/engine/back-off.js';
import { messageOf } from '../../domain/engine/problem.js';
import { excerpt } from '../../domain/engine/storable-text.js';
import type { WorkflowCommand } from '../../domain/engine/workflow-command.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { noteCause } from './causes.js';
import { outbox } from './tables.js';
import { currentTrace } from './trace-context.js';

const BATCH_SIZE = 50;
const ROWS_PER_INSERT = 1_000;
const RETRY: BackOff = { firstMs: 250, factor: 2, longestMs: 2_000 };

/** Call it in the transaction that changes the row, so that both happen or neither does. */
export function enqueue(scope: Scope, command: WorkflowCommand): Promise<void> {
  return enqueueAll(scope, [command]);
}

export async function enqueueAll(scope: Scope, commands: WorkflowCommand[]): Promise<void> {
  const { db, accountId } = scope;
  if (commands.length > 0) await noteCause(scope, [...new Set(commands.map(({ workflowId }) => workflowId))]);
  const traceparent = currentTrace.getStore();
  const rows = commands.map((command) => ({
    accountId,
    workflowId: command.workflowId,
    command: { ...command, traceparent },
  }));
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT)
    await db.insert(outbox).values(rows.slice(start, start + ROWS_PER_INSERT));
}

/**
 * Hands over the oldest due command of each workflow, and forgets those that were taken. A command stays locked
 * meanwhile, so any number of processes may do this at once. It is handed over again if the commit fails.
 */
export function relayDueCommands(
  db: Queryable,
  deliver: (command: WorkflowCommand, outboxId: number) => Promise<void>,
): Promise<{ delivered: number; errors: unknown[] }> {
  return db.transaction(async (tx) => {
    const earlier = alias(outbox, 'earlier');
    const earlierCommands = tx
      .select({ id: earlier.id })
      .from(earlier)
      .where(and(eq(earlier.workflowId, outbox.workflowId), lt(earlier.id, outbox.id)));
    const due = await tx
      .select()
      .from(outbox)
      .where(and(lte(outbox.dueAt, sql`now()::timestamptz(3)`), notExists(earlierCommands)))
      .orderBy(outbox.dueAt)
      .limit(BATCH_SIZE)
      .for('update', { skipLocked: true });

    const delivered: number[] = [];
    const errors: unknown[] = [];
    await Promise.all(
      due.map(async ({ id, command, attempts }) => {
        try {
          await deliver(command, id);
          delivered.push(id);
        } catch (error) {
          errors.push(error);
          await postpone(tx, id, attempts + 1, error);
        }
      }),
    );
    if (delivered.length > 0) await tx.delete(outbox).where(inArray(outbox.id, delivered));
    return { delivered: delivered.length, errors };
  });
}

async function postpone(tx: Queryable, id: number, attempts: number, error: unknown): Promise<void> {
  const dueAt = sql`clock_timestamp() + ${delayAfter(attempts, RETRY)} * interval '1 millisecond'`;
  await tx
    .update(outbox)
    .set({ attempts, dueAt, lastError: excerpt(messageOf(error), 500) })
    .where(eq(outbox.id, id));
}

export async function measureOutbox(db: Queryable): Promise<{ commands: number; lagSeconds: number }> {
  const lagSeconds = sql`greatest(extract(epoch from now() - min(${outbox.createdAt})), 0)`.mapWith(Number);
  return theRow(await db.select({ commands: count(), lagSeconds }).from(outbox));
}

export async function hasPendingCommands(db: Queryable, workflowId: string): Promise<boolean> {
  return (await db.$count(outbox, eq(outbox.workflowId, workflowId))) > 0;
}
