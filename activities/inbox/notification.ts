import { cancellationSignal, heartbeat } from '@temporalio/activity';
import { inTransaction, type Scope } from '../../db/database.js';
import { handOverDueMail } from '../../db/inbox/bulk-mail.js';
import * as sends from '../../db/inbox/channel-sends.js';
import { findCommunication, finishCommunication, type Communication } from '../../db/inbox/communications.js';
import { fillNextInboxes } from '../../db/inbox/fan-out.js';
import { startSending, stopSending } from '../../db/inbox/sending.js';
import { findDefaultSender } from '../../db/messaging/email-providers.js';
import { laterOf } from '../../domain/engine/zoned-time.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { OUTSIDE_CHANNELS, skipped, type OutsideChannel } from '../../domain/inbox/channels.js';
import { isAnnouncement, isToFew } from '../../domain/inbox/communication.js';
import { asMail } from '../../domain/inbox/notification-wording.js';
import type { NotificationCommand, NotificationProgress } from '../../workflows/inbox/notification.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';
import { HAND_OVER } from './channels.js';
import { allEnded, sendRound } from './round.js';

const ERASED_WITH_ITS_SENDER = { status: 'canceled', sendAt: null, recipients: 0, errorCode: null } as const;

export function notificationActivities(dependencies: ActivityDependencies) {
  const { db, outbox, publicUrl, mailFrom } = dependencies;

  async function sendOver(channel: OutsideChannel, scope: Scope, said: Communication, now: Date): Promise<void> {
    // A direct message is always to few, so no bulk message, which admins can read, ever holds one.
    if (channel === 'email' && (isAnnouncement(said.type) || !isToFew(said.audience))) {
      const mail = { ...asMail(said, publicUrl), from: (await findDefaultSender(scope, null)) ?? mailFrom };
      await inTransaction(scope, (tx) => handOverDueMail(tx, said.id, now, mail));
      return outbox.nudge();
    }
    await sendRound(scope, now, {
      channel,
      due: sends.dueAmong(sends.ofCommunication(said.id), channel, now),
      nextPage: async () => (await sends.listDueSends(scope, said.id, channel, now)).map((send) => [send]),
      handOver: ([send]) => HAND_OVER[channel](dependencies, scope, said, send),
    });
  }

  return {
    async readCommunication(ref: EntityRef): Promise<NotificationProgress> {
      const scope = scopeOf(db, ref);
      const found = await findCommunication(scope, ref.id);
      const backlog = await sends.readBacklog(scope, sends.ofCommunication(ref.id));
      if (!found) return { ...backlog, ...ERASED_WITH_ITS_SENDER };
      const { status, scheduledSendTime, expiresAt, recipientCount, error } = found;
      return {
        ...backlog,
        nextDueAt: backlog.nextDueAt && Math.min(backlog.nextDueAt, expiresAt?.getTime() ?? Infinity),
        status,
        sendAt: scheduledSendTime?.getTime() ?? null,
        recipients: recipientCount,
        errorCode: error?.code ?? null,
      };
    },

    startCommunication: (ref: EntityRef, workflowNow: number): Promise<void> =>
      inTransaction(scopeOf(db, ref), (tx) => startSending(tx, ref.id, laterOf(workflowNow))),

    async fillInboxes(ref: EntityRef): Promise<void> {
      while (!cancellationSignal().aborted) {
        const { recipients, isDone } = await inTransaction(scopeOf(db, ref), (tx) => fillNextInboxes(tx, ref.id));
        heartbeat({ recipients });
        if (isDone) break;
      }
      outbox.nudge();
    },

    /** The channels go side by side, so that a slow one holds up no other. */
    async sendDueNotifications(ref: EntityRef, workflowNow: number): Promise<void> {
      const scope = scopeOf(db, ref);
      const now = laterOf(workflowNow);
      const said = await findCommunication(scope, ref.id);
      if (!said) return;
      if (said.expiresAt && said.expiresAt <= now)
        await sends.closeSends(scope, sends.ofCommunication(ref.id, { withDigests: true }), skipped('expired'));
      await sends.giveUpOnHeldSends(scope, sends.ofCommunication(ref.id), now);
      await allEnded(OUTSIDE_CHANNELS.map((channel) => sendOver(channel, scope, said, now)));
    },

    async steerCommunication(ref: EntityRef, command: NotificationCommand): Promise<void> {
      const scope = scopeOf(db, ref, 'operator');
      if (command === 'retry') await sends.retryHeldSends(scope, sends.ofCommunication(ref.id));
      else await inTransaction(scope, (tx) => stopSending(tx, ref.id));
    },

    finishCommunication: (ref: EntityRef): Promise<void> =>
      inTransaction(scopeOf(db, ref), (tx) => finishCommunication(tx, ref.id)),
  };
}
