import { ApplicationFailure, continueAsNew, proxyActivities } from '@temporalio/workflow';
import type { IdentityActivities } from '../../activities/identity/index.js';
import { delayAfter, type BackOff } from '../../domain/engine/back-off.js';
import { timeOf } from '../../domain/engine/wording.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { isOpen, isUnsent } from '../../domain/identity/one-time-link.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';
import { Steering } from '../engine/steering.js';
import { oneTimeLinkContract, type LinkCommand, type LinkProgress } from './one-time-link.contract.js';

const { readLink, revokeLink, expireLink } = proxyActivities<IdentityActivities>(ACTIVITY_PROFILES.database);
const { sendLink } = proxyActivities<IdentityActivities>(ACTIVITY_PROFILES.provider);

const HOLD: BackOff = { firstMs: 1_000, factor: 2, longestMs: 30_000 };

/**
 * The life of a sign-in, verification or reset link. Postgres decides whether it can be spent, so that works without
 * this run, which hears of it afterwards.
 */
export function oneTimeLink(link: EntityRef): Promise<LinkProgress> {
  const apply = async (command: LinkCommand) => command === 'revoke' && revokeLink(link);
  const steering = new Steering<LinkCommand>(oneTimeLinkContract, apply, 'revoke');

  return steering.run(async () => {
    showStanding('sending', 'Sending the link.');
    let progress = await steering.look(() => sendLink(link));
    const expiresAt = Date.now() + progress.msLeft;

    for (let failures = 1; isUnsent(progress.status); failures++) {
      const retryAt = Math.min(Date.now() + delayAfter(failures, HOLD), expiresAt);
      showStanding('held', `Held by ${progress.reasonCode}. Trying again at ${timeOf(retryAt)}, or on check.`);
      progress = await waitUntil(retryAt, sendLink);
    }
    while (isOpen(progress.status)) {
      showStanding('sent', `Sent. Waiting until it is used or revoked, or expires at ${timeOf(expiresAt)}.`);
      progress = await waitUntil(expiresAt, readLink);
    }
    return conclude(progress);

    /** Waits for the time or for a command. Then takes the step, unless the link's time is up. */
    async function waitUntil(time: number, step: typeof readLink): Promise<LinkProgress> {
      if (steering.shouldContinueAsNew) await continueAsNew<typeof oneTimeLink>(link);
      await steering.nextCommand(time);
      return steering.look(() => (Date.now() < expiresAt ? step(link) : expireLink(link)));
    }
  });
}

function conclude(progress: LinkProgress): LinkProgress {
  const outcome = describe(progress);
  showStanding(progress.status, outcome);
  if (progress.status === 'failed') throw ApplicationFailure.nonRetryable(outcome, progress.reasonCode);
  return progress;
}

function describe({ status, wasSent, reasonCode }: LinkProgress): string {
  if (status === 'redeemed') return 'Redeemed.';
  if (status === 'revoked') return 'Revoked.';
  if (status === 'withheld') return `Not sent, because of ${reasonCode}.`;
  if (status === 'expired') return wasSent ? 'Expired unused.' : 'Expired before it could be sent.';
  return `Failed with ${reasonCode}. The link's reason field says why.`;
}
