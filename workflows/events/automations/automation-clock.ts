import { continueAsNew, proxyActivities } from '@temporalio/workflow';
import type { AutomationActivities } from '../../../activities/events/automations/index.js';
import { timeOf } from '../../../domain/engine/wording.js';
import type { EntityRef } from '../../../domain/engine/workflow-command.js';
import { ACTIVITY_PROFILES } from '../../engine/activity-profiles.js';
import { showStanding } from '../../engine/standing.js';
import { Steering } from '../../engine/steering.js';
import { automationClockContract, type ClockCommand } from './automation-clock.contract.js';

const { startDueAutomation, steerAutomationClock } = proxyActivities<AutomationActivities>(ACTIVITY_PROFILES.database);

/** Sleeps until an automation is due, starts a run, and so on, for as long as it is enabled and has a schedule. */
export function automationClock(automation: EntityRef): Promise<void> {
  const steering = new Steering<ClockCommand>(
    automationClockContract,
    (command) => steerAutomationClock(automation, command),
    'disable',
  );

  return steering.run(async () => {
    for (;;) {
      const nextRunAt = await steering.look(() => startDueAutomation(automation, Date.now()));
      if (nextRunAt === null) return showStanding('completed', 'The automation is no longer on a schedule.');
      if (steering.shouldContinueAsNew) await continueAsNew<typeof automationClock>(automation);
      showStanding('waiting', `The next run starts at ${timeOf(nextRunAt)}.`);
      await steering.nextCommand(nextRunAt);
    }
  });
}
