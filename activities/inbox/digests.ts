import type { Scope } from '../../db/database.js';
import * as sends from '../../db/inbox/channel-sends.js';
import { listDueDigests } from '../../db/inbox/digests.js';
import { findCommunications } from '../../db/inbox/communications.js';
import { recordEvent } from '../../db/events/event-log.js';
import { laterOf } from '../../domain/engine/zoned-time.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { skipped } from '../../domain/inbox/channels.js';
import { asDigest, DIGEST_LENGTH } from '../../domain/inbox/notification-wording.js';
import type { DigestsCommand } from '../../workflows/inbox/digests.contract.js';
import type { Backlog } from '../../workflows/inbox/notification.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';
import { mailTo } from './channels.js';
import { sendRound, type Parcel } from './round.js';

export function digestActivities(dependencies: ActivityDependencies) {
  const { db } = dependencies;

  async function mailDigest(scope: Scope, parcel: Parcel) {
    const [{ userId, email, notificationId }] = parcel;
    const ids = parcel.slice(0, DIGEST_LENGTH).map(({ communicationId }) => communicationId);
    const found = await findCommunications(scope, ids);
    const digest = asDigest(
      ids.flatMap((id) => found.get(id) ?? []),
      parcel.length,
    );
    const handover = await mailTo(dependencies, scope, email, `${notificationId}.${parcel.length}`, digest);
    if (handover.outcome === 'accepted') await recordEvent(scope, 'digest.sent', userId, { count: parcel.length });
    return handover;
  }

  return {
    readDigestBacklog(account: EntityRef): Promise<Backlog> {
      const scope = scopeOf(db, account);
      return sends.readBacklog(scope, sends.forDigests(scope));
    },

    async sendDueDigests(account: EntityRef, workflowNow: number): Promise<void> {
      const scope = scopeOf(db, account);
      const now = laterOf(workflowNow);
      await sends.giveUpOnHeldSends(scope, sends.forDigests(scope), now);
      await sendRound(scope, now, {
        channel: 'email',
        due: sends.dueAmong(sends.forDigests(scope), 'email', now),
        nextPage: () => listDueDigests(scope, now),
        handOver: (parcel) => mailDigest(scope, parcel),
      });
    },

    async steerDigests(account: EntityRef, command: DigestsCommand): Promise<void> {
      const scope = scopeOf(db, account, 'operator');
      if (command === 'check') await sends.retryHeldSends(scope, sends.forDigests(scope));
      else await sends.closeSends(scope, sends.forDigests(scope), skipped('canceled'));
    },
  };
}
