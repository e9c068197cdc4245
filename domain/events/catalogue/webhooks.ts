import { z } from 'zod';
import { count, kind, lifeOf, readWith, word } from './event-kind.js';

/** A delivery makes no event, or a webhook for all events would never come to rest. */
export const webhookEvents = readWith('webhooks:read', {
  ...lifeOf('webhook', 'A webhook'),
  'webhook.paused': kind('A webhook was paused.'),
  'webhook.enabled': kind('A webhook that was paused or disabled is sent events again.'),
  'webhook.disabled': kind('A webhook is sent nothing more.', { code: word }),
  'webhook.secretRotated': kind('A webhook got a new secret.', { overlapMinutes: count }),
  'webhook.pinged': kind('A test was asked for. Only that webhook is sent it.'),
  'webhook.redeliveryRequested': kind('One event, or all since a time, are to be sent again.', {
    eventId: z.int().optional(),
    since: z.iso.datetime().optional(),
  }),
});
