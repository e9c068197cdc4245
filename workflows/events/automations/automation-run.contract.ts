import type { Step } from '../../../domain/events/automations/definition.js';
import type { RunStatus } from '../../../domain/events/automations/run.js';
import type { WorkflowContract } from '../../engine/workflow.contract.js';

export type RunCommand = 'approve' | 'reject' | 'cancel' | 'refresh';

export const automationRunContract = {
  type: 'automationRun',
  idPrefix: 'automation-run',
  area: 'events',
  taskQueue: 'bulk',
  summary: 'Run an automation',
  signals: {
    approve: 'Say yes to the approval that the run waits for.',
    reject: 'Say no to the approval that the run waits for.',
    cancel: 'Take no further step.',
    refresh: 'Look again at what the run waits for.',
  },
} as const satisfies WorkflowContract<RunCommand>;

export interface RunProgress {
  status: RunStatus;
  /** The step at which the run stands, or at which it ended. */
  step: { number: number; name: string; type: Step['type'] };
  /** When a waiting run looks again, unless something wakes it sooner. */
  wakeAt: number | null;
  errorCode: string | null;
}
