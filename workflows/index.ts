// Each export is a workflow type. Its name is stored in histories, so it never changes.
export { sweep } from './engine/sweep.js';
export { peopleImport } from './identity/people-import.js';
export { bulkMessage } from './messaging/bulk-message.js';
