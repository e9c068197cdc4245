import { delayAfter, type BackOff } from '../engine/back-off.js';
import type { Reason } from '../engine/problem.js';
import { parseMailbox } from '../identity/email-address.js';

/** `processed` is as far as SMTP can tell: the relay took the mail. `delivered` needs a provider's report. */
export const DELIVERY_STATUSES = [
  'sending',
  'deferred',
  'processed',
  'delivered',
  'dropped',
  'bounce',
  'error',
] as const;
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

/** What "retry the failed" sends again. A dropped mail was left out on purpose. */
export const FAILED_STATUSES = ['bounce', 'error'] as const;

export const DELIVERY_ERROR_CODES = [
  'emailNotResolvedToValidEmailAddress',
  'userUnsubscribeFromThisGroup',
  'userNotFoundInOurDb',
  'userBlocked',
  'missingValue',
  'recipientRefused',
  'refusedByPolicy',
  'tryLater',
  'inDoubt',
  'messageCanceled',
  'messageFailed',
] as const;
export type DeliveryError = Reason<(typeof DELIVERY_ERROR_CODES)[number]>;

/** The statuses add up to `total`. `repeated` counts those who may have got the mail twice. */
export type DeliveryCounts = Record<DeliveryStatus | 'total' | 'repeated', number>;

export function tally(rows: readonly { status: DeliveryStatus; total: number; repeated: number }[]): DeliveryCounts {
  const counts = {
    total: 0,
    sending: 0,
    deferred: 0,
    processed: 0,
    delivered: 0,
    dropped: 0,
    bounce: 0,
    error: 0,
    repeated: 0,
  };
  for (const row of rows) {
    counts[row.status] += row.total;
    counts.total += row.total;
    counts.repeated += row.repeated;
  }
  return counts;
}

export const sentOf = (counts: DeliveryCounts) => counts.processed + counts.delivered;
export const waitingOf = (counts: DeliveryCounts) => counts.sending + counts.deferred;
export const failedOf = (counts: DeliveryCounts) => counts.bounce + counts.error;

/** The new state of a delivery. One that is still open says when it is due. */
export interface DeliveryOutcome {
  status: DeliveryStatus;
  attempts: number;
  dueAt?: Date;
  error?: DeliveryError;
  /** The relay's words on taking the mail, which often hold its queue id. */
  response?: string;
  inDoubt?: boolean;
}

const DEFERRAL: BackOff = { firstMs: 5_000, factor: 3, longestMs: 3_600_000 };
/** With the back-off above, about a day. */
export const MAX_ATTEMPTS = 30;
/** Each of these attempts may have arrived, so there are few. */
const MAX_ATTEMPTS_IN_DOUBT = 3;

export function afterDeferral(attempts: number, reply: string, now: number): DeliveryOutcome {
  const error: DeliveryError = { code: 'tryLater', message: reply };
  if (attempts >= MAX_ATTEMPTS) return { status: 'error', attempts, error };
  return { status: 'deferred', attempts, error, dueAt: new Date(now + delayAfter(attempts, DEFERRAL)) };
}

/** The connection broke after the mail was written. Only a repeat makes sure that it arrives. */
export function afterDoubt(attempts: number, wasInDoubt: boolean, now: number): DeliveryOutcome {
  const error: DeliveryError = { code: 'inDoubt', message: 'The relay did not say whether it took the mail.' };
  if (wasInDoubt && attempts >= MAX_ATTEMPTS_IN_DOUBT) return { status: 'error', attempts, error, inDoubt: true };
  return { status: 'deferred', attempts, error, inDoubt: true, dueAt: new Date(now) };
}

/** The same for every attempt, so that a mailbox can tell a repeat. */
export function messageIdOf(bulkMessageId: string, position: number, sender: string): string {
  return `<${bulkMessageId}.${position}@${parseMailbox(sender)?.address.split('@')[1]}>`;
}
