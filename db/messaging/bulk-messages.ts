import { and, arrayOverlaps, eq, isNotNull, isNull, sql, type SQL } from 'drizzle-orm';
import { notFound } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import type { EventType } from '../../domain/events/event-types.js';
import { isOver, statusAfter, type BulkChange, type BulkError } from '../../domain/messaging/bulk-message.js';
import type { Hold } from '../../domain/messaging/relay-replies.js';
import { startCommand } from '../../workflows/engine/workflow.contract.js';
import { bulkMessageContract } from '../../workflows/messaging/bulk-message.contract.js';
import { ownRow } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { enqueue } from '../engine/outbox.js';
import { recordEvent } from '../events/event-log.js';
import { users } from '../identity/tables.js';
import { isKnownAs, userReference } from '../identity/user-names.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { tagFilters, type TagFilters } from './admin-tags.js';
import { reopenFailedDeliveries, withDeliveryCounts } from './deliveries.js';
import { bulkMessages } from './tables.js';

export type BulkMessageRow = typeof bulkMessages.$inferSelect;
export type BulkMessage = Awaited<ReturnType<typeof getBulkMessage>>;
type NewBulkMessage = Omit<typeof bulkMessages.$inferInsert, 'accountId' | 'status'>;

export async function createBulkMessage(scope: Scope, input: NewBulkMessage): Promise<BulkMessage> {
  const { accountId } = scope;
  const now = new Date();
  const start =
    input.sendAt && input.sendAt > now
      ? { status: 'scheduled' as const }
      : { status: 'sending' as const, startedAt: now };
  const created = await scope.db
    .insert(bulkMessages)
    .values({ ...input, ...start, accountId })
    .returning();
  const { id, templateId, status } = theRow(created);
  await recordEvent(scope, 'bulkMessage.created', id, { templateId, status });
  await enqueue(scope, startCommand(bulkMessageContract, { accountId, id }));
  return theRow(await withDeliveryCounts(scope, created));
}

export async function getBulkMessage(scope: Scope, id: string) {
  const rows = await scope.db
    .select()
    .from(bulkMessages)
    .where(ownRow(scope, bulkMessages, id));
  const [message] = await withDeliveryCounts(scope, rows);
  return message ?? notFound('bulk message');
}

/** Also waits for claims in progress, and keeps new ones out until the transaction ends. */
export async function lockBulkMessage(scope: Scope, id: string): Promise<BulkMessage> {
  await scope.db
    .select({ id: bulkMessages.id })
    .from(bulkMessages)
    .where(ownRow(scope, bulkMessages, id))
    .for('update');
  return getBulkMessage(scope, id);
}

const EVENT_OF = {
  start: 'bulkMessage.started',
  pause: 'bulkMessage.paused',
  resume: 'bulkMessage.resumed',
  cancel: 'bulkMessage.canceled',
  retryFailed: 'bulkMessage.retried',
  complete: 'bulkMessage.completed',
  passDeadline: 'bulkMessage.deadlinePassed',
  fail: 'bulkMessage.failed',
} as const satisfies Record<BulkChange, EventType>;

/** The one place where a message changes state. Returns it as it then stands, and whether the change was allowed. */
export async function changeBulkMessage(
  scope: Scope,
  id: string,
  change: BulkChange,
  { error = null }: { error?: BulkError | null } = {},
): Promise<{ message: BulkMessage; allowed: boolean }> {
  const message = await lockBulkMessage(scope, id);
  const now = new Date();
  const due = message.startedAt !== null || !message.sendAt || message.sendAt <= now;
  const status = statusAfter(change, {
    ...message,
    due,
    pastDeadline: message.deadline !== null && message.deadline <= now,
  });
  if (!status) return { message, allowed: false };

  const reopened = change === 'retryFailed' ? await reopenFailedDeliveries(scope, id) : 0;
  if (status === message.status && reopened === 0) return { message, allowed: true };
  await scope.db
    .update(bulkMessages)
    .set({
      status,
      error,
      hold: null,
      startedAt: message.startedAt ?? (status === 'sending' ? now : null),
      finishedAt: isOver(status) ? now : null,
    })
    .where(eq(bulkMessages.id, id));
  const changed = await getBulkMessage(scope, id);
  await recordEvent(scope, EVENT_OF[change], id, { status, counts: changed.counts, code: error?.code });
  if (change === 'passDeadline') await recordEvent(scope, EVENT_OF.complete, id, { status, counts: changed.counts });
  return { message: changed, allowed: true };
}

export async function holdBulkMessage(scope: Scope, id: string, hold: Hold): Promise<void> {
  const message = await lockBulkMessage(scope, id);
  if (message.status !== 'sending') return;
  const since = message.hold?.since ?? new Date().toISOString();
  await scope.db
    .update(bulkMessages)
    .set({ hold: { ...hold, since } })
    .where(eq(bulkMessages.id, id));
  if (message.hold?.code !== hold.code) await recordEvent(scope, 'bulkMessage.held', id, { code: hold.code });
}

export async function liftHold(scope: Scope, id: string): Promise<void> {
  const { count } = await scope.db
    .update(bulkMessages)
    .set({ hold: null })
    .where(and(ownRow(scope, bulkMessages, id), isNotNull(bulkMessages.hold)));
  if (count > 0) await recordEvent(scope, 'bulkMessage.holdLifted', id);
}

/** Across accounts, for the sweep. */
export function listOpenBulkMessages(db: Queryable): Promise<EntityRef[]> {
  const { accountId, id, finishedAt } = bulkMessages;
  return db.select({ accountId, id }).from(bulkMessages).where(isNull(finishedAt));
}

export const bulkMessageListing = {
  table: bulkMessages,
  key: bulkMessages.id,
  sortable: { createdAt: bulkMessages.createdAt, updatedAt: bulkMessages.updatedAt, status: bulkMessages.status },
};

interface BulkMessageFilters extends TimeFilters, TagFilters {
  id?: string[];
  templateId?: string[];
  appGuid?: string[];
  session?: string[];
  purpose?: string[];
  status?: string[];
  receiverType?: string[];
  groupId?: string[];
  /** Ids, addresses or externalIds. */
  userId?: string[];
}

export async function listBulkMessages(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof bulkMessageListing>> & BulkMessageFilters,
) {
  const page = await readPage(scope, bulkMessageListing, query, [
    filter.oneOf(bulkMessages.id, query.id),
    filter.oneOf(bulkMessages.templateId, query.templateId),
    filter.oneOf(bulkMessages.appGuid, query.appGuid),
    filter.oneOf(bulkMessages.session, query.session),
    filter.oneOf(bulkMessages.purpose, query.purpose),
    filter.oneOf(bulkMessages.status, query.status),
    filter.oneOf(bulkMessages.receiverType, query.receiverType),
    query.groupId && arrayOverlaps(bulkMessages.groupIds, query.groupId),
    query.userId && (await namesAnyOf(scope, query.userId)),
    tagFilters(bulkMessages.adminTags, query),
    filter.times(bulkMessages, query),
  ]);
  return { ...page, items: await withDeliveryCounts(scope, page.items) };
}

/** A message may have named a person by their externalId, or by their id or address in any letter case. */
async function namesAnyOf(scope: Scope, asked: string[]): Promise<SQL> {
  const people = await scope.db
    .select({ id: users.id, email: users.email, externalId: users.externalId })
    .from(users)
    .where(isKnownAs(scope, asked));
  const exact = [...asked, ...people.flatMap(({ externalId }) => externalId ?? [])];
  const inAnyCase = [
    ...asked.map(userReference).flatMap(({ id, email }) => id ?? email ?? []),
    ...people.flatMap(({ id, email }) => [id, email]),
  ];
  return sql`exists (
    select from unnest(${bulkMessages.userIds}) named
    where named in ${exact} or lower(named) = any(${sql.param(inAnyCase)}::text[]))`;
}
