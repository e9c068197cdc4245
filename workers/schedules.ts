import { ScheduleAlreadyRunning, type Client, type ScheduleOptions } from '@temporalio/client';
import { defineSearchAttributeKey } from '@temporalio/common';
import { SEARCH_ATTRIBUTES } from '../domain/engine/workflow-command.js';
import { sweepContract } from '../workflows/engine/sweep.contract.js';

const SCHEDULES: ScheduleOptions[] = [
  {
    scheduleId: sweepContract.scheduleId,
    spec: { intervals: [{ every: '1m' }] },
    policies: { overlap: 'SKIP', catchupWindow: '1m' },
    action: {
      type: 'startWorkflow',
      workflowType: sweepContract.type,
      workflowId: sweepContract.scheduleId,
      taskQueue: sweepContract.taskQueue,
      staticSummary: sweepContract.summary,
      typedSearchAttributes: [{ key: defineSearchAttributeKey(SEARCH_ATTRIBUTES.area, 'KEYWORD'), value: 'engine' }],
    },
  },
];

/** Creates each schedule, or brings it up to date. One that an operator has paused stays paused. */
export async function setUpSchedules(client: Client): Promise<void> {
  for (const schedule of SCHEDULES) {
    try {
      await client.schedule.create(schedule);
    } catch (error) {
      if (!(error instanceof ScheduleAlreadyRunning)) throw error;
      const { spec, policies, action } = schedule;
      await client.schedule.getHandle(schedule.scheduleId).update(({ state }) => ({ spec, policies, action, state }));
    }
  }
}
