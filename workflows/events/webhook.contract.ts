import type { WebhookStatus } from '../../domain/events/webhook.js';
import type { WorkflowContract } from '../engine/workflow.contract.js';

export type WebhookCommand = 'refresh' | 'retry' | 'pause' | 'resume' | 'disable';

export const webhookContract = {
  type: 'webhook',
  idPrefix: 'webhook',
  area: 'events',
  taskQueue: 'interactive',
  summary: 'Deliver events to a webhook',
  signals: {
    refresh: 'Look for deliveries that are due.',
    retry: 'Try all that wait now, without their back-off.',
    pause: 'Send nothing. Events gather until it is resumed.',
    resume: 'Go on after a pause.',
    disable: 'Give up what waits, and send nothing more.',
  },
} as const satisfies WorkflowContract<WebhookCommand>;

/** What a round did, and what it has left. */
export interface WebhookProgress {
  status: WebhookStatus | 'deleted';
  delivered: number;
  failed: number;
  nextDueAt: number | null;
  /** The code of the reason, if this round gave the endpoint up. */
  gaveUpFor: string | null;
  owesNotice: boolean;
}

export interface WebhookResult {
  delivered: number;
  /** Attempts, and not events. */
  failed: number;
}
