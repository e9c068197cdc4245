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
  'createMagicLinkFailed',
  'createUnsubscribeUriLinkFailed',
  'createJwtQrCodeFailed',
  'sendGridError',
  'userBlocked',
  'addressSuppressed',
  'deadlinePassed',
  'missingValue',
  'recipientRefused',
  'refusedByPolicy',
  'tryLater',
  'inDoubt',
  'messageCanceled',
  'messageFailed',
] as const;
export type DeliveryError = Reason<(typeof DELIVERY_ERROR_CODES)[number]>;

/**
 * Counts that cut across the statuses. `waiting` are those that Callboard has yet to hand over, which a mail that the
 * provider has deferred is not. `repeated` are those who may have got the mail twice.
 */
export const CROSS_COUNTS = [
  'total',
  'waiting',
  'repeated',
  'opened',
  'clicked',
  'spamReported',
  'unsubscribed',
] as const;
type CrossCounts = Record<(typeof CROSS_COUNTS)[number], number>;
export type DeliveryCounts = Record<DeliveryStatus, number> & CrossCounts;

export function tally(rows: readonly ({ status: DeliveryStatus } & CrossCounts)[]): DeliveryCounts {
  const counts = Object.fromEntries([...CROSS_COUNTS, ...DELIVERY_STATUSES].map((name) => [name, 0])) as DeliveryCounts;
  for (const row of rows) {
    counts[row.status] += row.total;
    for (const name of CROSS_COUNTS) counts[name] += row[name];
  }
  return counts;
}

export const sentOf = (counts: DeliveryCounts) => counts.processed + counts.delivered;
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
  /** Who was asked to take the mail. Absent for the server's own provider. */
  providerId?: string;
  /** The address does not exist, so it goes on the suppression list. */
  suppress?: boolean;
}

export interface DeliveryRef {
  bulkMessageId: string;
  position: number;
}

/** Names a delivery to a provider, and says nothing of the person. */
export const deliveryKeyOf = ({ bulkMessageId, position }: DeliveryRef) => `${bulkMessageId}.${position}`;

/** The custom argument in which SendGrid hands that key back with each event. */
export const DELIVERY_KEY_ARGUMENT = 'callboard_delivery';

const DEFERRAL: BackOff = { firstMs: 5_000, factor: 3, longestMs: 3_600_000 };
/** With the back-off above, about a day. */
const MAX_ATTEMPTS = 30;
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
  return `<${deliveryKeyOf({ bulkMessageId, position })}@${parseMailbox(sender)?.address.split('@')[1]}>`;
}
