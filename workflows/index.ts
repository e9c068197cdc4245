// Each export is a workflow type. Its name is stored in histories, so it never changes.
export { scheduleChange } from './conference/schedule-change.js';
export { talkDecision } from './conference/talk-decision.js';
export { talkLabelling } from './conference/talk-labelling.js';
export { entryDistribution } from './distribution/entry-distribution.js';
export { sweep } from './engine/sweep.js';
export { eventReactions } from './events/event-reactions.js';
export { oneTimeLink } from './identity/one-time-link.js';
export { peopleImport } from './identity/people-import.js';
export { digests } from './inbox/digests.js';
export { notification } from './inbox/notification.js';
export { mediaIngest } from './media/media-ingest.js';
export { rendition } from './media/rendition.js';
export { bulkMessage } from './messaging/bulk-message.js';
export { deliveryReport } from './messaging/delivery-report.js';
export { moderationNotices } from './moderation/moderation-notices.js';
export { moderationTask } from './moderation/moderation-task.js';
export { groupSync } from './sso/group-sync.js';
