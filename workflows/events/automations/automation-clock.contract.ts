import type { WorkflowContract } from '../../engine/workflow.contract.js';

export type ClockCommand = 'refresh' | 'disable';

/** Its id is that of an automation with a cron trigger. */
export const automationClockContract = {
  type: 'automationClock',
  idPrefix: 'automation-clock',
  area: 'events',
  taskQueue: 'bulk',
  summary: "Start an automation at its schedule's times",
  signals: { refresh: 'Read the schedule again.', disable: 'Disable the automation.' },
} as const satisfies WorkflowContract<ClockCommand>;
