import { isIP } from 'node:net';
import { z } from 'zod';
import { newWebhookSecret } from '../../adapters/events/webhook-request.js';
import type { Reader } from '../../db/events/readers.js';
import * as stored from '../../db/events/webhooks.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import { mayReadSome } from '../../domain/events/event-access.js';
import { eventPattern } from '../../domain/events/event-pattern.js';
import { mayOwnWebhooks, WEBHOOK_STATUSES } from '../../domain/events/webhook.js';
import type { Caller } from '../http/caller.js';
import { changesBody, emailAddress, idParams, requestBody, text } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { heldBy } from './event-resource.js';
import { exampleSettings, presentWebhook, webhook, webhookWithSecret } from './webhook-resource.js';

function isEndpoint(given: string): boolean {
  const url = URL.canParse(given) ? new URL(given) : undefined;
  return url !== undefined && ['http:', 'https:'].includes(url.protocol) && !url.username && !url.password;
}

const settings = {
  url: text(2000)
    .trim()
    .refine(isEndpoint, 'Give an http or https URL with no user name or password in it.')
    .meta({ format: 'uri' }),
  events: z.array(eventPattern).min(1).max(100),
  description: text(500).optional(),
  contactEmail: emailAddress.nullable().optional().describe('Is mailed if Callboard disables the webhook.'),
};

/** Refuses what could only ever fail or be silent. A host's name is judged at each connection. */
async function checkSettings(
  { caller, dependencies }: Call<unknown, unknown, unknown, Caller>,
  { url, events = [] }: { url?: string | undefined; events?: string[] | undefined },
): Promise<Reader> {
  const held = heldBy(caller);
  if (caller.type === 'kalturaSession' || !mayOwnWebhooks(held))
    throw new Problem('forbidden', 'forbidden', 'A webhook is sent what you may read, so you need events:read too.');
  const closed = events.find((pattern) => !mayReadSome(held, pattern));
  if (closed) {
    const message = `You may read no event of ${closed}. GET /event-types names the permission that each needs.`;
    throw new Problem('forbidden', 'scopeNotHeld', message);
  }
  const host = url && new URL(url).hostname.replace(/^\[|\]$/g, '');
  if (host && (isIP(host) || host === 'localhost'))
    await dependencies.outbound.resolve(host).catch((error: unknown) => {
      throw error instanceof Problem ? invalidField('url', error.code, error.message) : error;
    });
  return caller;
}

export const createWebhook = operation({
  method: 'POST',
  path: '/webhooks',
  permission: 'webhooks:write',
  status: 201,
  summary: 'Have events posted to a URL',
  description: 'You become its owner, and it is sent only what you may read. Keep the secret: it is shown once.',
  body: requestBody(settings, exampleSettings),
  output: webhookWithSecret,
  refusals: [409],
  async handle(call) {
    const owner = await checkSettings(call, call.body);
    const secret = newWebhookSecret();
    const created = await stored.createWebhook(call.scope, owner, call.body, call.dependencies.secrets.seal(secret));
    return { ...presentWebhook(call, created), secret };
  },
});

export const listWebhooks = operation({
  method: 'GET',
  path: '/webhooks',
  permission: 'webhooks:read',
  summary: 'List webhooks',
  query: listQuery(stored.webhookListing, '-createdAt', {
    status: by.anyOf(z.enum(WEBHOOK_STATUSES)),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(webhook),
  handle: async (call) =>
    listed(call, await stored.listWebhooks(call.scope, call.query), (row) => presentWebhook(call, row)),
});

export const getWebhook = operation({
  method: 'GET',
  path: '/webhooks/{id}',
  permission: 'webhooks:read',
  summary: 'Get a webhook',
  params: idParams,
  output: webhook,
  handle: async (call) => presentWebhook(call, await stored.getWebhook(call.scope, call.params.id)),
});

export const updateWebhook = operation({
  method: 'PATCH',
  path: '/webhooks/{id}',
  permission: 'webhooks:write',
  summary: 'Change, pause, disable or enable a webhook',
  description: 'You become its owner if you give url or events, or enable one that was disabled.',
  params: idParams,
  body: changesBody({ ...settings, status: z.enum(WEBHOOK_STATUSES) }, { events: ['entry.*', 'talk.stateChanged'] }),
  output: webhook,
  refusals: [409],
  async handle(call) {
    const editor = await checkSettings(call, call.body);
    return presentWebhook(call, await stored.updateWebhook(call.scope, call.params.id, editor, call.body));
  },
});

export const deleteWebhook = operation({
  method: 'DELETE',
  path: '/webhooks/{id}',
  permission: 'webhooks:write',
  summary: 'Delete a webhook, with its log',
  params: idParams,
  handle: async ({ scope, params }) =>
    stored.deleteWebhook(scope, await stored.getWebhook(scope, params.id, { lock: true })),
});

export const rotateWebhookSecret = operation({
  method: 'POST',
  path: '/webhooks/{id}/rotate-secret',
  permission: 'webhooks:write',
  summary: 'Give a webhook a new secret',
  params: idParams,
  body: requestBody(
    {
      overlapMinutes: z.int().min(0).max(43_200).default(1440).describe('For how long the old secret signs as well.'),
    },
    { overlapMinutes: 60 },
  ),
  output: webhookWithSecret,
  async handle(call) {
    const { scope, params, body, dependencies } = call;
    const locked = await stored.getWebhook(scope, params.id, { lock: true });
    const secret = newWebhookSecret();
    const rotated = await stored.rotateWebhookSecret(
      scope,
      locked,
      dependencies.secrets.seal(secret),
      body.overlapMinutes,
    );
    return { ...presentWebhook(call, rotated), secret };
  },
});
