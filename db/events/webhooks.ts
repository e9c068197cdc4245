import { and, eq, isNotNull, isNull, or, sql } from 'drizzle-orm';
import { notFound, Problem, type Reason } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import {
  DISABLED_FOR,
  MAX_WEBHOOKS,
  noticeOfDisabling,
  requireNotDisabled,
  WEBHOOK_DISABLED,
  type WebhookStatus,
} from '../../domain/events/webhook.js';
import { signalCommand } from '../../workflows/engine/workflow.contract.js';
import { webhookContract } from '../../workflows/events/webhook.contract.js';
import { newId, ownRow } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { enqueue } from '../engine/outbox.js';
import { roleGrants } from '../identity/sign-in-tables.js';
import { notifyUsers } from '../inbox/sending.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { subscribe } from './dispatch.js';
import { recordEvent, recordUpdate } from './event-log.js';
import type { Reader } from './readers.js';
import { webhookDeliveries, webhooks } from './webhook-tables.js';

export type Webhook = typeof webhooks.$inferSelect;
export type WebhookSettings = Pick<typeof webhooks.$inferInsert, 'url' | 'events' | 'description' | 'contactEmail'>;

export const ownerOf = ({ ownerType, ownerId }: Webhook): Reader => ({ type: ownerType, id: ownerId });
const ownedBy = ({ type, id }: Reader) => ({ ownerType: type, ownerId: id });
const FRESH_START = { failingSince: null, restsUntil: null };

export async function createWebhook(scope: Scope, owner: Reader, settings: WebhookSettings, sealedSecret: string) {
  const { db, accountId } = scope;
  // Its lock also keeps two requests from taking the last place.
  const afterPosition = await subscribe(scope);
  if ((await db.$count(webhooks, eq(webhooks.accountId, accountId))) >= MAX_WEBHOOKS)
    throw new Problem('conflict', 'tooManyWebhooks', `An account may have ${MAX_WEBHOOKS} webhooks. Delete one first.`);
  const values = { ...settings, ...ownedBy(owner), accountId, sealedSecret, afterPosition };
  const webhook = theRow(await db.insert(webhooks).values(values).returning());
  await recordEvent(scope, 'webhook.created', webhook.id);
  return webhook;
}

export async function findWebhook(scope: Scope, id: string, { lock = false } = {}): Promise<Webhook | undefined> {
  const query = scope.db
    .select()
    .from(webhooks)
    .where(ownRow(scope, webhooks, id));
  const [webhook] = await (lock ? query.for('no key update') : query);
  return webhook;
}

export async function getWebhook(scope: Scope, id: string, options?: { lock: boolean }): Promise<Webhook> {
  return (await findWebhook(scope, id, options)) ?? notFound('webhook');
}

async function saveWebhook(scope: Scope, id: string, changes: Partial<Webhook>): Promise<Webhook> {
  return theRow(
    await scope.db
      .update(webhooks)
      .set(changes)
      .where(ownRow(scope, webhooks, id))
      .returning(),
  );
}

/** For what the sending keeps track of, which is no change to the webhook. */
export function noteOnWebhook(scope: Scope, webhook: Webhook, notes: Partial<Webhook>): Promise<Webhook> {
  return saveWebhook(scope, webhook.id, { ...notes, updatedAt: webhook.updatedAt });
}

export function signalWebhook(scope: Scope, id: string): Promise<void> {
  return enqueue(scope, signalCommand(webhookContract, { accountId: scope.accountId, id }, 'refresh'));
}

/** Whoever chooses what is sent, or where, becomes the owner. So nobody can read by another's permissions. */
export async function updateWebhook(
  scope: Scope,
  id: string,
  editor: Reader,
  { status, ...settings }: Partial<WebhookSettings> & { status?: WebhookStatus },
): Promise<Webhook> {
  const afterPosition = await subscribe(scope);
  const before = await getWebhook(scope, id, { lock: true });
  const isRevived = before.status === 'disabled' && status === 'enabled';
  const isMoved = settings.url !== undefined && settings.url !== before.url;
  let webhook = await saveWebhook(scope, id, {
    ...settings,
    ...((isRevived || settings.url || settings.events) && ownedBy(editor)),
    ...(isRevived && { afterPosition }),
    ...(isMoved && FRESH_START),
    updatedAt: new Date(),
  });
  if (Object.keys(settings).length > 0) await recordUpdate(scope, 'webhook.updated', id, settings);
  if (isMoved) await retryAtOnce(scope, id);
  if (status) webhook = await changeWebhookStatus(scope, webhook, status);
  if (isMoved || webhook.status !== before.status) await signalWebhook(scope, id);
  return webhook;
}

const isPendingFor = (id: string) =>
  and(eq(webhookDeliveries.webhookId, id), isNotNull(webhookDeliveries.nextAttemptAt));

/** Ends the back-off of all that wait, and the endpoint's rest. */
export async function retryAtOnce(scope: Scope, id: string): Promise<void> {
  const now = new Date();
  await scope.db
    .update(webhooks)
    .set({ restsUntil: null })
    .where(ownRow(scope, webhooks, id));
  await scope.db
    .update(webhookDeliveries)
    .set({ nextAttemptAt: now })
    .where(and(isPendingFor(id), sql`${webhookDeliveries.nextAttemptAt} > ${now.toISOString()}`));
}

/** The one place where a webhook changes state. Lock it first. */
export async function changeWebhookStatus(
  scope: Scope,
  webhook: Webhook,
  status: WebhookStatus,
  reason: Reason = DISABLED_FOR.byHand,
): Promise<Webhook> {
  const { id } = webhook;
  if (status === webhook.status) return webhook;
  if (status !== 'disabled') {
    if (status === 'paused') requireNotDisabled(webhook.status, 'pause it');
    await recordEvent(scope, `webhook.${status}`, id);
    return saveWebhook(scope, id, { status, ...FRESH_START, disabledReason: null, owedNoticeId: null });
  }

  await scope.db
    .update(webhookDeliveries)
    .set({ status: 'failed', nextAttemptAt: null, error: WEBHOOK_DISABLED })
    .where(isPendingFor(id));
  await recordEvent(scope, 'webhook.disabled', id, { code: reason.code });
  const isNews = reason !== DISABLED_FOR.byHand;
  if (isNews) await tellOwner(scope, webhook, reason);
  const owedNoticeId = isNews && webhook.contactEmail ? newId() : null;
  return saveWebhook(scope, id, { status, disabledReason: reason, owedNoticeId, restsUntil: null, redelivery: null });
}

/** A key has no inbox, and an owner who is gone can do nothing, so then the admins hear of it. */
async function tellOwner(scope: Scope, webhook: Webhook, reason: Reason): Promise<void> {
  const isReachable = webhook.ownerType === 'user' && reason !== DISABLED_FOR.ownerGone;
  const isAdmin = and(eq(roleGrants.role, 'admin'), isNull(roleGrants.targetId));
  const people = await scope.db
    .selectDistinct({ id: roleGrants.userId })
    .from(roleGrants)
    .where(
      and(eq(roleGrants.accountId, scope.accountId), isReachable ? eq(roleGrants.userId, webhook.ownerId) : isAdmin),
    );
  const userIds = people.map(({ id }) => id);
  if (userIds.length > 0)
    await notifyUsers(scope, userIds, { ...noticeOfDisabling(webhook, reason), priority: 'high' });
}

export async function forgetOwedNotice(scope: Scope, { id, owedNoticeId }: Webhook): Promise<void> {
  const isSame = and(ownRow(scope, webhooks, id), filter.equal(webhooks.owedNoticeId, owedNoticeId));
  await scope.db.update(webhooks).set({ owedNoticeId: null }).where(isSame);
}

export async function rotateWebhookSecret(
  scope: Scope,
  webhook: Webhook,
  sealedSecret: string,
  overlapMinutes: number,
) {
  await recordEvent(scope, 'webhook.secretRotated', webhook.id, { overlapMinutes });
  return saveWebhook(scope, webhook.id, {
    sealedSecret,
    sealedPreviousSecret: overlapMinutes > 0 ? webhook.sealedSecret : null,
    previousSecretExpiresAt: overlapMinutes > 0 ? new Date(Date.now() + overlapMinutes * 60_000) : null,
  });
}

export async function deleteWebhook(scope: Scope, { id, status }: Webhook): Promise<void> {
  const mayHaveRun = status === 'paused' || (await scope.db.$count(webhookDeliveries, isPendingFor(id))) > 0;
  await scope.db.delete(webhooks).where(ownRow(scope, webhooks, id));
  await recordEvent(scope, 'webhook.deleted', id);
  if (mayHaveRun) await signalWebhook(scope, id);
}

export const webhookListing = {
  table: webhooks,
  key: webhooks.id,
  sortable: { createdAt: webhooks.createdAt, url: webhooks.url },
};

export function listWebhooks(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof webhookListing>> & TimeFilters & { status?: WebhookStatus[] },
) {
  return readPage(scope, webhookListing, query, [
    filter.oneOf(webhooks.status, query.status),
    filter.times(webhooks, query),
  ]);
}

/** Whether it has work that only its run will do. */
const needsRun = or(
  isNotNull(webhooks.owedNoticeId),
  and(
    eq(webhooks.status, 'enabled'),
    or(
      eq(webhooks.isAwake, true),
      isNotNull(webhooks.restsUntil),
      isNotNull(webhooks.redelivery),
      sql`exists (select from webhook_deliveries where webhook_id = webhooks.id and next_attempt_at is not null)`,
    ),
  ),
);

/** Across accounts, for the sweep. */
export function listBusyWebhooks(db: Queryable): Promise<EntityRef[]> {
  return db.select({ accountId: webhooks.accountId, id: webhooks.id }).from(webhooks).where(needsRun);
}

export async function lockIfBusy(scope: Scope, id: string): Promise<boolean> {
  const isIt = and(ownRow(scope, webhooks, id), needsRun);
  return (await scope.db.select({ id: webhooks.id }).from(webhooks).where(isIt).for('no key update')).length > 0;
}
