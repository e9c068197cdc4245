// Each export is a workflow type. Its name is stored in histories, so it never changes.
export { sweep } from './engine/sweep.js';
export { oneTimeLink } from './identity/one-time-link.js';
export { peopleImport } from './identity/people-import.js';
export { bulkMessage } from './messaging/bulk-message.js';
