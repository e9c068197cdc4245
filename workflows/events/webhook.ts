import { ApplicationFailure, continueAsNew, proxyActivities } from '@temporalio/workflow';
import type { WebhookActivities } from '../../activities/events/webhooks.js';
import { counted, timeOf } from '../../domain/engine/wording.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';
import { Steering } from '../engine/steering.js';
import { webhookContract, type WebhookCommand, type WebhookResult } from './webhook.contract.js';

const { steerWebhook } = proxyActivities<WebhookActivities>(ACTIVITY_PROFILES.database);
const { mailWebhookContact } = proxyActivities<WebhookActivities>(ACTIVITY_PROFILES.provider);
const { sendDueEvents } = proxyActivities<WebhookActivities>(ACTIVITY_PROFILES.endpoint);

/** The next event often follows soon, and Temporal takes up to a second to start an id anew. */
const LINGER_MS = 60_000;
const NOTICE_RETRY_MS = 60_000;

/** Brings one endpoint its events, in rounds, and waits out the back-off of those that fail. It ends when idle. */
export function webhook(endpoint: EntityRef): Promise<WebhookResult> {
  const steering = new Steering<WebhookCommand>(
    webhookContract,
    (command) => steerWebhook(endpoint, command),
    'disable',
  );
  const result = { delivered: 0, failed: 0 };
  const figures = () =>
    `This run has delivered ${counted(result.delivered, 'event')}, and ${counted(result.failed, 'attempt')} failed.`;

  return steering.run(async () => {
    let gaveUpFor: string | null = null;
    for (;;) {
      showStanding('active', `Sending what is due. ${figures()}`);
      const round = await steering.lookOnce(() => sendDueEvents(endpoint, Date.now()));
      result.delivered += round.delivered;
      result.failed += round.failed;
      gaveUpFor = round.status === 'disabled' ? (round.gaveUpFor ?? gaveUpFor) : null;

      if (round.nextDueAt !== null) await waitForRetry(round.nextDueAt);
      else if (round.owesNotice) await tellContact();
      else if (round.status === 'paused') await waitForResume();
      else {
        if (round.status === 'enabled') await linger();
        if (steering.isQuiet) return conclude(round.status, gaveUpFor);
      }

      // The next run begins with a round, so a signal that only says "look again" need not be waited out.
      if (steering.isHistoryLong && !steering.isApplying && !steering.cancelRequested)
        await continueAsNew<typeof webhook>(endpoint);
    }
  });

  async function waitForRetry(dueAt: number): Promise<void> {
    if (dueAt > Date.now()) showStanding('retrying', `Trying again at ${timeOf(dueAt)}, or on retry. ${figures()}`);
    await steering.nextCommand(dueAt);
  }

  async function tellContact(): Promise<void> {
    showStanding('disabled', 'Disabled. Mailing its contact.');
    if (!(await mailWebhookContact(endpoint))) await steering.nextCommand(Date.now() + NOTICE_RETRY_MS);
  }

  async function waitForResume(): Promise<void> {
    showStanding('paused', `Paused. Events gather until it is resumed. ${figures()}`);
    await steering.nextCommand();
  }

  async function linger(): Promise<void> {
    showStanding('active', `Waiting for events. ${figures()}`);
    await steering.nextCommand(Date.now() + LINGER_MS);
  }

  function conclude(status: string, gaveUpFor: string | null): WebhookResult {
    const outcome = status === 'enabled' ? 'Nothing is left to send.' : `The webhook is ${status}.`;
    showStanding(status === 'enabled' ? 'completed' : status, `${outcome} ${figures()}`);
    if (gaveUpFor) throw ApplicationFailure.nonRetryable(outcome, gaveUpFor);
    return result;
  }
}
