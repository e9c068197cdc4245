import { continueAsNew, proxyActivities } from '@temporalio/workflow';
import type { ConferenceActivities } from '../../activities/conference/index.js';
import { counted, timeOf } from '../../domain/engine/wording.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';
import { Steering } from '../engine/steering.js';
import { scheduleChangeContract, type ScheduleChangeCommand } from './schedule-change.contract.js';

const { readAnnouncementTime, steerScheduleChange, announceChange } = proxyActivities<ConferenceActivities>(
  ACTIVITY_PROFILES.database,
);

/** Waits until a talk has stopped moving, and then tells its speakers and followers where it has ended up. */
export function scheduleChange(talk: EntityRef): Promise<void> {
  const steering = new Steering<ScheduleChangeCommand>(
    scheduleChangeContract,
    (command) => steerScheduleChange(talk, command),
    'cancel',
  );

  return steering.run(async () => {
    let told = 0;
    for (;;) {
      const dueAt = await steering.look(() => readAnnouncementTime(talk));
      if (dueAt === null)
        return showStanding('completed', `No edit is left. It told ${counted(told, 'person', 'people')}.`);

      showStanding('waiting', `Announcing at ${timeOf(dueAt)}, unless the talk is moved again.`);
      if (!(await steering.nextCommand(dueAt))) told += await announceChange(talk, Date.now());
      if (steering.shouldContinueAsNew) await continueAsNew<typeof scheduleChange>(talk);
    }
  });
}
