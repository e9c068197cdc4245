import type { WorkflowContract } from '../engine/workflow.contract.js';

export type ScheduleChangeCommand = 'check' | 'announceNow' | 'cancel';

export const scheduleChangeContract = {
  type: 'scheduleChange',
  idPrefix: 'schedule-change',
  area: 'conference',
  taskQueue: 'bulk',
  summary: 'Announce that a published talk has moved, once the edits have stopped',
  signals: {
    check: 'Look again at when the announcement is due.',
    announceNow: 'Announce it without waiting for more edits.',
    cancel: 'Tell nobody of these edits.',
  },
} as const satisfies WorkflowContract<ScheduleChangeCommand>;
