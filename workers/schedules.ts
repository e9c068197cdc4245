import { ScheduleAlreadyRunning, ScheduleNotFoundError, type Client, type ScheduleOptions } from '@temporalio/client';
import { defineSearchAttributeKey } from '@temporalio/common';
import { SEARCH_ATTRIBUTES } from '../domain/engine/workflow-command.js';
import { analyticsRollUpContract } from '../workflows/analytics/roll-up.contract.js';
import { sweepContract } from '../workflows/engine/sweep.contract.js';
import { eventRetentionContract } from '../workflows/events/event-retention.contract.js';

function recurring(
  { scheduleId, type, taskQueue, summary }: Record<'scheduleId' | 'type' | 'taskQueue' | 'summary', string>,
  area: string,
  every: '1m' | '1h',
): ScheduleOptions {
  return {
    scheduleId,
    spec: { intervals: [{ every }] },
    policies: { overlap: 'SKIP', catchupWindow: every },
    action: {
      type: 'startWorkflow',
      workflowType: type,
      workflowId: scheduleId,
      taskQueue,
      staticSummary: summary,
      typedSearchAttributes: [{ key: defineSearchAttributeKey(SEARCH_ATTRIBUTES.area, 'KEYWORD'), value: area }],
    },
  };
}

const SCHEDULES = [
  recurring(sweepContract, 'engine', '1m'),
  recurring(eventRetentionContract, 'events', '1h'),
  recurring(analyticsRollUpContract, 'analytics', '1m'),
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

export async function listIdleSchedules(client: Client): Promise<Record<'missing' | 'paused', string[]>> {
  const idle = { missing: [] as string[], paused: [] as string[] };
  for (const { scheduleId } of SCHEDULES) {
    try {
      if ((await client.schedule.getHandle(scheduleId).describe()).state.paused) idle.paused.push(scheduleId);
    } catch (error) {
      if (!(error instanceof ScheduleNotFoundError)) throw error;
      idle.missing.push(scheduleId);
    }
  }
  return idle;
}
