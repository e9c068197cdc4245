import { Problem, type Reason } from '../engine/problem.js';
import { holds, type KeyScope } from '../identity/permissions.js';
import type { MailPlan } from '../messaging/mail-plan.js';

/** While it is `paused`, events gather for it. While it is `disabled`, they pass it by. */
export const WEBHOOK_STATUSES = ['enabled', 'paused', 'disabled'] as const;
export type WebhookStatus = (typeof WEBHOOK_STATUSES)[number];

export const WEBHOOK_DELIVERY_STATUSES = ['pending', 'delivered', 'failed'] as const;
export type WebhookDeliveryStatus = (typeof WEBHOOK_DELIVERY_STATUSES)[number];

export const MAX_WEBHOOKS = 50;
export const PING = 'webhook.pinged';

/** The positions that are still to be gone through, for events from `since` on. */
export interface Redelivery {
  since: string;
  after: number;
  through: number;
  onlyUndelivered: boolean;
}

/** Callboard's own reasons, of which the owner is told, and `byHand`. */
export const DISABLED_FOR = {
  gone: { code: 'gone', message: 'The endpoint answered 410 Gone.' },
  failing: { code: 'failing', message: 'The endpoint has taken no event for three days.' },
  ownerGone: {
    code: 'ownerGone',
    message: 'Its owner was blocked, deleted or revoked, or has lost webhooks:write or events:read.',
  },
  byHand: { code: 'byHand', message: 'Somebody disabled it.' },
} as const satisfies Record<string, Reason>;

export const WEBHOOK_DISABLED = { code: 'webhookDisabled', message: 'The webhook was disabled before this arrived.' };
export const NOT_PERMITTED = { code: 'notPermitted', message: "The webhook's owner may not read this event." };

export const mayOwnWebhooks = (held: readonly KeyScope[]) =>
  holds(held, 'webhooks:write') && holds(held, 'events:read');

export function requireNotDisabled(status: WebhookStatus, action: string): void {
  if (status === 'disabled')
    throw new Problem('conflict', 'wrongState', `The webhook is disabled. Enable it before you ${action}.`);
}

/** It names the host alone, since the rest of a URL may be a secret. */
export function noticeOfDisabling(webhook: { id: string; url: string }, reason: Reason) {
  const { host } = new URL(webhook.url);
  return {
    title: `Your webhook to ${host} was disabled`,
    message:
      `${reason.message} Webhook ${webhook.id} is sent no more events. ` +
      'Once that is put right, enable it and ask for a redelivery of what it has missed.',
  };
}

export function planNoticeMail({ title, message }: { title: string; message: string }, accountName: string): MailPlan {
  return {
    slots: [],
    headers: [],
    fromName: [{ value: accountName }],
    subject: [{ value: title }],
    html: [{ text: '<p>' }, { value: message }, { text: '</p>' }],
  };
}
