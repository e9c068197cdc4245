import { cancellationSignal } from '@temporalio/activity';
import { inTransaction } from '../../db/database.js';
import * as stored from '../../db/events/webhooks.js';
import { getAccount } from '../../db/identity/accounts.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { PATIENCE_MS } from '../../domain/events/webhook-attempt.js';
import { noticeOfDisabling, planNoticeMail } from '../../domain/events/webhook.js';
import { webhookContract, type WebhookCommand, type WebhookProgress } from '../../workflows/events/webhook.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';
import type { RunBackedRows } from '../engine/run-backed-rows.js';
import { WebhookRound } from './webhook-round.js';

export type WebhookActivities = ReturnType<typeof webhookActivities>;

const STATUS_AFTER = { pause: 'paused', resume: 'enabled', disable: 'disabled' } as const;

export function webhookActivities(dependencies: ActivityDependencies) {
  const { db, outbox, sendMail, log } = dependencies;
  return {
    /** The workflow's clock says what is due where it is ahead of ours, or its timer would fire for nothing. */
    async sendDueEvents(endpoint: EntityRef, workflowTime: number): Promise<WebhookProgress> {
      const lead = Math.max(workflowTime - Date.now(), 0);
      const round = new WebhookRound(dependencies, scopeOf(db, endpoint), endpoint.id, () => Date.now() + lead);
      const progress = await round.run(cancellationSignal());
      if (progress.gaveUpFor) outbox.nudge();
      return progress;
    },

    /** Enabling one that is disabled gives it a new owner, so only the API can. */
    steerWebhook(endpoint: EntityRef, command: WebhookCommand): Promise<void> {
      return inTransaction(scopeOf(db, endpoint, 'operator'), async (scope) => {
        const webhook = await stored.findWebhook(scope, endpoint.id, { lock: true });
        if (!webhook || webhook.status === 'disabled' || command === 'refresh') return;
        if (command === 'retry') await stored.retryAtOnce(scope, webhook.id);
        else await stored.changeWebhookStatus(scope, webhook, STATUS_AFTER[command]);
      });
    },

    /** Says whether that is done with. It is not while the relay is away. */
    async mailWebhookContact(endpoint: EntityRef): Promise<boolean> {
      const scope = scopeOf(db, endpoint);
      const webhook = await stored.findWebhook(scope, endpoint.id);
      if (!webhook?.owedNoticeId) return true;
      const { owedNoticeId: id, contactEmail: to, disabledReason, accountId } = webhook;
      if (to && disabledReason) {
        const plan = planNoticeMail(noticeOfDisabling(webhook, disabledReason), (await getAccount(scope)).name);
        const handover = await sendMail({ id, accountId, to, plan, values: [] });
        if (handover.outcome === 'held' && Date.now() - webhook.updatedAt.getTime() < PATIENCE_MS) return false;
        if (handover.outcome !== 'accepted')
          log.warn({ webhookId: webhook.id, code: handover.reason.code }, "A webhook's contact could not be mailed");
      }
      await stored.forgetOwedNotice(scope, webhook);
      return true;
    },
  };
}

/** Events are owed whatever became of the run, so the sweep starts another. */
export function webhookRows({ db }: ActivityDependencies): RunBackedRows {
  return {
    contract: webhookContract,
    listOpen: () => stored.listBusyWebhooks(db),
    lockIfOpen: stored.lockIfBusy,
    settle: stored.signalWebhook,
  };
}
