import { z } from 'zod';
import { getEvent } from '../../db/events/event-reading.js';
import * as stored from '../../db/events/webhook-deliveries.js';
import { AT_ONCE, queueAgain, queuePing, startRedelivery } from '../../db/events/webhook-queue.js';
import { getWebhook } from '../../db/events/webhooks.js';
import { eventPattern } from '../../domain/events/event-pattern.js';
import { WEBHOOK_DELIVERY_STATUSES } from '../../domain/events/webhook.js';
import {
  EXAMPLE_ID,
  EXAMPLE_TIME,
  idParams,
  reason,
  requestBody,
  resource,
  time,
  timeInput,
  timestamps,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { eventNumber, heldBy } from './event-resource.js';
import { presentWebhook, webhook } from './webhook-resource.js';

const parties = { webhookId: z.uuid(), eventId: z.int(), eventType: z.string() };
const error = reason(z.string()).nullable();
const example = {
  webhookId: EXAMPLE_ID,
  eventId: 4211,
  eventType: 'entry.ready',
  error: { code: 'refused', message: 'The endpoint answered 503.' },
  createdAt: EXAMPLE_TIME,
};

const delivery = resource(
  'WebhookDelivery',
  {
    ...parties,
    status: z.enum(WEBHOOK_DELIVERY_STATUSES),
    attempts: z.int().describe('Since it was last queued.'),
    nextAttemptAt: time.nullable(),
    error,
    ...timestamps,
  },
  { ...example, status: 'pending', attempts: 1, nextAttemptAt: '2027-03-14T09:00:05.000Z', updatedAt: EXAMPLE_TIME },
);

const attempt = resource(
  'WebhookAttempt',
  {
    id: z.int(),
    ...parties,
    succeeded: z.boolean(),
    responseStatus: z.int().nullable(),
    responseExcerpt: z.string().nullable().describe('The first 1,000 characters of the answer.'),
    error,
    durationMs: z.int(),
    createdAt: time,
  },
  { ...example, id: 977, succeeded: false, responseStatus: 503, responseExcerpt: 'Back soon', durationMs: 84 },
);

const presentDelivery = (row: stored.WebhookDelivery) =>
  row.nextAttemptAt?.getTime() === AT_ONCE.getTime() ? { ...row, nextAttemptAt: row.createdAt } : row;
const location = ({ webhookId, eventId }: { webhookId: string; eventId: number }) =>
  `/webhooks/${webhookId}/deliveries?eventId=${eventId}`;
const logFilters = { eventId: eventNumber.optional(), eventType: by.anyOf(eventPattern), ...by.creation };

export const listWebhookDeliveries = operation({
  method: 'GET',
  path: '/webhooks/{id}/deliveries',
  permission: 'webhooks:read',
  summary: 'List the events of a webhook, and how each stands',
  description: 'You see those that you may read, and pings.',
  params: idParams,
  query: listQuery(stored.deliveryListing, '-createdAt', {
    status: by.anyOf(z.enum(WEBHOOK_DELIVERY_STATUSES)),
    ...logFilters,
  }),
  output: listOf(delivery),
  async handle(call) {
    const { id } = await getWebhook(call.scope, call.params.id);
    return listed(
      call,
      await stored.listWebhookDeliveries(call.scope, id, heldBy(call.caller), call.query),
      presentDelivery,
    );
  },
});

export const listWebhookAttempts = operation({
  method: 'GET',
  path: '/webhooks/{id}/attempts',
  permission: 'webhooks:read',
  summary: 'List the requests to a webhook, with their answers',
  description: 'You see those for events that you may read, and pings.',
  params: idParams,
  query: listQuery(stored.attemptListing, '-createdAt', { succeeded: by.flag, ...logFilters }),
  output: listOf(attempt),
  async handle(call) {
    const { id } = await getWebhook(call.scope, call.params.id);
    return listed(call, await stored.listWebhookAttempts(call.scope, id, heldBy(call.caller), call.query));
  },
});

export const pingWebhook = operation({
  method: 'POST',
  path: '/webhooks/{id}/ping',
  permission: 'webhooks:write',
  status: 202,
  summary: 'Send a webhook a test event',
  description: 'It is tried once, even if the webhook is paused or disabled, and its failure disables nothing.',
  params: idParams,
  output: delivery,
  location,
  handle: async ({ scope, params }) =>
    presentDelivery(await queuePing(scope, await getWebhook(scope, params.id, { lock: true }))),
});

export const redeliverEvent = operation({
  method: 'POST',
  path: '/webhooks/{id}/deliveries',
  permission: 'webhooks:write',
  status: 202,
  summary: 'Send a webhook one event again',
  description: 'It keeps its webhook-id, and is retried for three days from now.',
  params: idParams,
  body: requestBody({ eventId: z.int().min(1) }, { eventId: 4211 }),
  output: delivery,
  location,
  refusals: [409],
  async handle({ scope, caller, params, body }) {
    const locked = await getWebhook(scope, params.id, { lock: true });
    return queueAgain(scope, locked, await getEvent(scope, heldBy(caller), body.eventId));
  },
});

export const redeliverEventsSince = operation({
  method: 'POST',
  path: '/webhooks/{id}/redeliver',
  permission: 'webhooks:write',
  status: 202,
  summary: 'Send a webhook everything since a time',
  description: 'That takes in events from while it was disabled, and from before it was created.',
  params: idParams,
  body: requestBody(
    { since: timeInput, onlyUndelivered: z.boolean().default(false).describe('Leaves out what has arrived.') },
    { since: EXAMPLE_TIME, onlyUndelivered: true },
  ),
  output: webhook,
  location: ({ id }) => `/webhooks/${id}`,
  refusals: [409],
  async handle(call) {
    const { scope, params, body } = call;
    const locked = await getWebhook(scope, params.id, { lock: true });
    return presentWebhook(call, await startRedelivery(scope, locked, body.since, body.onlyUndelivered));
  },
});
