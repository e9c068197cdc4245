import { z } from 'zod';
import type { Webhook } from '../../db/events/webhooks.js';
import { WEBHOOK_STATUSES } from '../../domain/events/webhook.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { webhookContract } from '../../workflows/events/webhook.contract.js';
import { EXAMPLE_ID, EXAMPLE_ROW, reason, resource, row, time, workflowLink } from '../http/fields.js';
import type { Call } from '../http/operation.js';

const fields = {
  ...row,
  url: z.string(),
  events: z.array(z.string()),
  description: z.string(),
  contactEmail: z.string().nullable(),
  ownerType: z.enum(['user', 'apiKey']),
  ownerId: z.string().describe('It is sent only the events that this user or key may read.'),
  status: z.enum(WEBHOOK_STATUSES),
  disabledReason: reason(z.string()).nullable(),
  failingSince: time.nullable().describe('The first failure since the last success.'),
  restsUntil: time.nullable().describe('It is sent nothing before then.'),
  redeliveringSince: z.iso.datetime().nullable().describe('Set until all of a redelivery has been queued.'),
  previousSecretExpiresAt: time.nullable(),
  workflow: workflowLink,
};

export const exampleSettings = { url: 'https://hooks.example.com/callboard', events: ['entry.*'] };
const example = {
  ...EXAMPLE_ROW,
  ...exampleSettings,
  description: '',
  contactEmail: 'ops@example.com',
  ownerType: 'apiKey' as const,
  ownerId: EXAMPLE_ID,
  status: 'enabled' as const,
  disabledReason: null,
  failingSince: null,
  restsUntil: null,
  redeliveringSince: null,
  previousSecretExpiresAt: null,
  workflow: { id: `webhook/${EXAMPLE_ID}`, url: null },
};

export const webhook = resource('Webhook', fields, example);
export const webhookWithSecret = resource(
  'WebhookWithSecret',
  { ...fields, secret: z.string().describe('Verifies its requests. It is shown here and never again.') },
  { ...example, secret: 'whsec_…' },
);

export function presentWebhook({ dependencies }: Pick<Call, 'dependencies'>, stored: Webhook) {
  return {
    ...stored,
    redeliveringSince: stored.redelivery?.since ?? null,
    workflow: dependencies.temporal.linkTo(workflowIdOf(webhookContract, stored.id)),
  };
}
