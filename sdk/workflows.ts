// The package's export `callboard/workflows`. It needs no Temporal package, so it fits whichever version a caller has.
import { startOptionsOf } from '../domain/engine/workflow-command.js';
import { startCommand, type WorkflowContract } from '../workflows/engine/workflow.contract.js';

export { SEARCH_ATTRIBUTES } from '../domain/engine/workflow-command.js';
export { STANDING_QUERY, workflowIdOf } from '../workflows/engine/workflow.contract.js';
export type { Standing, WorkflowContract } from '../workflows/engine/workflow.contract.js';
export { analyticsRollUpContract } from '../workflows/analytics/roll-up.contract.js';
export { scheduleChangeContract } from '../workflows/conference/schedule-change.contract.js';
export { talkDecisionContract } from '../workflows/conference/talk-decision.contract.js';
export { talkLabellingContract } from '../workflows/conference/talk-labelling.contract.js';
export { entryDistributionContract } from '../workflows/distribution/entry-distribution.contract.js';
export { sweepContract } from '../workflows/engine/sweep.contract.js';
export { automationClockContract } from '../workflows/events/automations/automation-clock.contract.js';
export { automationRunContract } from '../workflows/events/automations/automation-run.contract.js';
export { eventReactionsContract } from '../workflows/events/event-reactions.contract.js';
export { eventRetentionContract } from '../workflows/events/event-retention.contract.js';
export { webhookContract } from '../workflows/events/webhook.contract.js';
export { oneTimeLinkContract } from '../workflows/identity/one-time-link.contract.js';
export { peopleImportContract } from '../workflows/identity/people-import.contract.js';
export { digestsContract } from '../workflows/inbox/digests.contract.js';
export { notificationContract, wideNotificationContract } from '../workflows/inbox/notification.contract.js';
export { mediaIngestContract } from '../workflows/media/media-ingest.contract.js';
export { renditionContract } from '../workflows/media/rendition.contract.js';
export { bulkMessageContract } from '../workflows/messaging/bulk-message.contract.js';
export { deliveryReportContract } from '../workflows/messaging/delivery-report.contract.js';
export { moderationNoticesContract } from '../workflows/moderation/moderation-notices.contract.js';
export { moderationTaskContract } from '../workflows/moderation/moderation-task.contract.js';
export { groupSyncContract } from '../workflows/sso/group-sync.contract.js';

export type SignalOf<Contract extends WorkflowContract> = keyof Contract['signals'] & string;

/** What the API made, and what a run works on. */
export interface Subject {
  accountId: number;
  id: string | number;
}

/** For `client.workflow.start(contract.type, …)`. */
export function startOptions(contract: WorkflowContract, { accountId, id }: Subject) {
  return startOptionsOf(startCommand(contract, { accountId, id: String(id) }));
}

/** For `client.workflow.signalWithStart(contract.type, …)`, which also reaches a subject whose last run has ended. */
export function signalWithStartOptions<Contract extends WorkflowContract>(
  contract: Contract,
  subject: Subject,
  signal: SignalOf<Contract>,
) {
  return { ...startOptions(contract, subject), signal, signalArgs: [] as [] };
}
