import { delayAfter, type BackOff } from '../engine/back-off.js';
import type { Reason } from '../engine/problem.js';
import { DISABLED_FOR, PING, type WebhookDeliveryStatus } from './webhook.js';

const HOUR_MS = 3_600_000;
export const PATIENCE_MS = 72 * HOUR_MS;
const RETRY: BackOff = { firstMs: 5_000, factor: 4, longestMs: 8 * HOUR_MS };
/** Deliveries that failed together do not all come back together. */
const JITTER = 0.1;
const LONGEST_RETRY_AFTER_MS = 24 * HOUR_MS;
/** Keeps a dead endpoint with a large backlog from being called without a break. */
const REST = { afterFailures: 50, forMs: 10_000 };

/** What came of one request. It has an error unless the endpoint answered 2xx. */
export interface Answer {
  responseStatus: number | null;
  responseExcerpt: string | null;
  error: Reason | null;
  retryAfterSeconds?: number | undefined;
  durationMs: number;
}

export interface DeliveryState {
  status: WebhookDeliveryStatus;
  attempts: number;
  firstAttemptAt: Date | null;
  nextAttemptAt: Date | null;
  error: Reason | null;
}

const retryAfter = ({ retryAfterSeconds = 0 }: Answer, now: number) =>
  now + Math.min(retryAfterSeconds * 1000, LONGEST_RETRY_AFTER_MS);

/** `chance` lies between 0 and 1. The last attempt falls at the end of the three days, and a ping has only one. */
export function deliveryAfter(
  before: Pick<DeliveryState, 'attempts' | 'firstAttemptAt'> & { eventType: string },
  answer: Answer,
  now: number,
  chance: number,
): DeliveryState {
  const firstAttemptAt = before.firstAttemptAt ?? new Date(now);
  const ended = { attempts: before.attempts + 1, firstAttemptAt, nextAttemptAt: null, error: answer.error };
  if (!answer.error) return { ...ended, status: 'delivered' };
  const lastChance = firstAttemptAt.getTime() + PATIENCE_MS;
  if (before.eventType === PING || now >= lastChance) return { ...ended, status: 'failed' };

  const backedOff = now + delayAfter(ended.attempts, RETRY) * (1 + JITTER * chance);
  const next = Math.max(Math.min(backedOff, lastChance), retryAfter(answer, now));
  return { ...ended, status: 'pending', nextAttemptAt: new Date(next) };
}

export interface Health {
  failingSince: Date | null;
  restsUntil: Date | null;
  failuresInARow: number;
  /** Set once the endpoint is given up. */
  verdict?: Reason;
}

/** `Retry-After` speaks for the endpoint, so it holds back all its deliveries. */
export function healthAfter(before: Health, answer: Answer, now: number): Health {
  if (!answer.error) return { ...before, failingSince: null, failuresInARow: 0 };
  const failingSince = before.failingSince ?? new Date(now);
  const failuresInARow = before.failuresInARow + 1;
  const restEnd = Math.max(
    before.restsUntil?.getTime() ?? 0,
    retryAfter(answer, now),
    failuresInARow >= REST.afterFailures ? now + REST.forMs : 0,
  );
  const health = { ...before, failingSince, failuresInARow, restsUntil: restEnd > now ? new Date(restEnd) : null };
  if (answer.responseStatus === 410) return { ...health, verdict: DISABLED_FOR.gone };
  return now - failingSince.getTime() >= PATIENCE_MS ? { ...health, verdict: DISABLED_FOR.failing } : health;
}
