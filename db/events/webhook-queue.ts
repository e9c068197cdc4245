// The ways by which an event comes to wait for a webhook. Each holds the webhook's lock.
import { and, eq, ne, sql } from 'drizzle-orm';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import { mayReadEvent } from '../../domain/events/event-access.js';
import { matchesAny } from '../../domain/events/event-pattern.js';
import { mayOwnWebhooks, PING, requireNotDisabled } from '../../domain/events/webhook.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import { theRow, type Scope } from '../database.js';
import { lastPosition, type SubscriberKind } from './dispatch.js';
import { appendEvent, recordEvent } from './event-log.js';
import { firstPosition, readEventsThrough } from './event-reading.js';
import { currentPermissionsOf } from './readers.js';
import type { StoredEvent } from './tables.js';
import { webhookDeliveries, webhooks } from './webhook-tables.js';
import { noteOnWebhook, ownerOf, signalWebhook, type Webhook } from './webhooks.js';

const REDELIVERIES_PER_PAGE = 1_000;
/** The time at which a ping is due. It goes before all else, and also when nothing else may. */
export const AT_ONCE = new Date(0);

const asksFor = (webhook: Webhook, type: string) => type !== PING && matchesAny(webhook.events, type);
const isListening = ({ accountId }: Scope) => and(eq(webhooks.accountId, accountId), ne(webhooks.status, 'disabled'));

/** One that is there already begins anew, unless it has arrived and `onlyUndelivered` is set. */
async function queue(
  { db, accountId }: Scope,
  webhook: Webhook,
  batch: Pick<StoredEvent, 'id' | 'type'>[],
  { dueAt = new Date(), onlyUndelivered = false } = {},
): Promise<void> {
  await db.execute(sql`
    insert into ${webhookDeliveries} (account_id, webhook_id, event_id, event_type, next_attempt_at)
    select ${accountId}, ${webhook.id}, id, type, ${dueAt.toISOString()}
    from unnest(${sql.param(batch.map(({ id }) => id))}::bigint[], ${sql.param(batch.map(({ type }) => type))}::text[])
      as event (id, type)
    on conflict (event_id, webhook_id) do update set status = 'pending', attempts = 0, first_attempt_at = null,
      next_attempt_at = excluded.next_attempt_at, error = null, updated_at = now()
    where not ${onlyUndelivered} or webhook_deliveries.status <> 'delivered'`);
}

export const webhookSubscribers: SubscriberKind = {
  hasAny: async (scope) => (await scope.db.$count(webhooks, isListening(scope))) > 0,

  async take(scope, batch) {
    const listening = scope.db.select().from(webhooks).where(isListening(scope)).orderBy(webhooks.id);
    const heldByOwner = new Map<string, KeyScope[]>();
    for (const webhook of await listening.for('no key update')) {
      const wanted = batch.filter(({ type, position }) => position > webhook.afterPosition && asksFor(webhook, type));
      if (wanted.length === 0) continue;
      const held = heldByOwner.get(webhook.ownerId) ?? (await currentPermissionsOf(scope, ownerOf(webhook)));
      heldByOwner.set(webhook.ownerId, held);
      const readable = wanted.filter(({ type }) => mayReadEvent(held, type));
      // Without an owner it is woken all the same, for its run to disable it.
      if (readable.length === 0 && mayOwnWebhooks(held)) continue;
      await queue(scope, webhook, readable, { onlyUndelivered: true });
      if (webhook.isAwake || webhook.status === 'paused' || webhook.restsUntil) continue;
      await noteOnWebhook(scope, webhook, { isAwake: true });
      await signalWebhook(scope, webhook.id);
    }
  },
};

async function queueOne(scope: Scope, webhook: Webhook, event: Pick<StoredEvent, 'id' | 'type'>, dueAt?: Date) {
  await queue(scope, webhook, [event], { dueAt });
  await signalWebhook(scope, webhook.id);
  const isIt = and(eq(webhookDeliveries.webhookId, webhook.id), eq(webhookDeliveries.eventId, event.id));
  return theRow(await scope.db.select().from(webhookDeliveries).where(isIt));
}

export async function queuePing(scope: Scope, webhook: Webhook) {
  return queueOne(scope, webhook, { id: await appendEvent(scope, PING, webhook.id, {}), type: PING }, AT_ONCE);
}

export async function queueAgain(scope: Scope, webhook: Webhook, event: StoredEvent) {
  requireNotDisabled(webhook.status, 'ask for a redelivery');
  if (!asksFor(webhook, event.type) || !mayReadEvent(await currentPermissionsOf(scope, ownerOf(webhook)), event.type)) {
    const message = `The webhook is not sent ${event.type}. Its patterns must name it, and its owner may read it.`;
    throw invalidField('eventId', 'notSubscribed', message);
  }
  await recordEvent(scope, 'webhook.redeliveryRequested', webhook.id, { eventId: event.id });
  return queueOne(scope, webhook, event);
}

/** They may be millions, so the run queues them a page at a time. */
export async function startRedelivery(scope: Scope, webhook: Webhook, from: Date, onlyUndelivered: boolean) {
  requireNotDisabled(webhook.status, 'ask for a redelivery');
  if (webhook.redelivery)
    throw new Problem('conflict', 'redeliveryUnderWay', 'A redelivery is under way. Wait until it has been queued.');
  const through = await lastPosition(scope);
  const first = await firstPosition(scope, { createdFrom: from });
  const since = from.toISOString();
  const redelivery = { since, after: first === null ? through : first - 1, through, onlyUndelivered };
  await recordEvent(scope, 'webhook.redeliveryRequested', webhook.id, { since });
  await signalWebhook(scope, webhook.id);
  return noteOnWebhook(scope, webhook, { redelivery });
}

export async function continueRedelivery(scope: Scope, webhook: Webhook, held: KeyScope[]): Promise<Webhook> {
  if (!webhook.redelivery) return webhook;
  const { since, after, through, onlyUndelivered } = webhook.redelivery;
  const filters = { type: webhook.events, createdFrom: new Date(since), afterPosition: after };
  const page = await readEventsThrough(scope, held, { ...filters, through, limit: REDELIVERIES_PER_PAGE });
  const wanted = page.filter(({ type }) => asksFor(webhook, type));
  await queue(scope, webhook, wanted, { onlyUndelivered });
  const last = page[REDELIVERIES_PER_PAGE - 1];
  return noteOnWebhook(scope, webhook, { redelivery: last ? { ...webhook.redelivery, after: last.position } : null });
}
