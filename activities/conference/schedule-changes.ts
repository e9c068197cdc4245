import { announceScheduleChange, closeBurst, findAnnouncementTime } from '../../db/conference/schedule-changes.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { laterOf } from '../../domain/engine/zoned-time.js';
import type { ScheduleChangeCommand } from '../../workflows/conference/schedule-change.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';
import { talkSteps } from './talk-step.js';

export function scheduleChangeActivities(dependencies: ActivityDependencies) {
  const [step, operatorsStep] = [talkSteps(dependencies), talkSteps(dependencies, 'operator')];
  return {
    async readAnnouncementTime(talk: EntityRef): Promise<number | null> {
      return (await findAnnouncementTime(scopeOf(dependencies.db, talk), talk.id))?.getTime() ?? null;
    },

    async steerScheduleChange(talk: EntityRef, command: ScheduleChangeCommand): Promise<void> {
      await operatorsStep(talk, async (scope, locked) => {
        if (command === 'announceNow') await announceScheduleChange(scope, locked, new Date());
        if (command === 'cancel') await closeBurst(scope, talk.id);
      });
    },

    /** Gives how many people it told. */
    async announceChange(talk: EntityRef, workflowNow: number): Promise<number> {
      const told = await step(talk, async (scope, locked) => {
        const [dueAt, now] = [await findAnnouncementTime(scope, talk.id), laterOf(workflowNow)];
        return dueAt && dueAt <= now ? announceScheduleChange(scope, locked, now) : 0;
      });
      return told ?? 0;
    },
  };
}
