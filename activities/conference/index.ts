import { wakeDecision } from '../../db/conference/decision-run.js';
import { isDecisionOpen, listOpenDecisions } from '../../db/conference/decisions.js';
import { endLabellingJob, findLabellingJob, listOpenLabellingJobs } from '../../db/conference/labelling-jobs.js';
import {
  findAnnouncementTime,
  listOverdueScheduleChanges,
  wakeScheduleChange,
} from '../../db/conference/schedule-changes.js';
import { scheduleChangeContract } from '../../workflows/conference/schedule-change.contract.js';
import { talkDecisionContract } from '../../workflows/conference/talk-decision.contract.js';
import { talkLabellingContract } from '../../workflows/conference/talk-labelling.contract.js';
import type { ActivityDependencies } from '../engine/dependencies.js';
import type { RunBackedRows } from '../engine/run-backed-rows.js';
import { decisionActivities } from './decisions.js';
import { labellingActivities } from './labelling.js';
import { scheduleChangeActivities } from './schedule-changes.js';

export type ConferenceActivities = ReturnType<typeof conferenceActivities>;

export function conferenceActivities(dependencies: ActivityDependencies) {
  return {
    ...decisionActivities(dependencies),
    ...scheduleChangeActivities(dependencies),
    ...labellingActivities(dependencies),
  };
}

/** People wait to hear of a decision or a change, so a new run takes the place of a lost one. */
export function conferenceRows({ db }: ActivityDependencies): RunBackedRows[] {
  return [
    {
      contract: talkDecisionContract,
      listOpen: () => listOpenDecisions(db),
      lockIfOpen: isDecisionOpen,
      settle: wakeDecision,
    },
    {
      contract: scheduleChangeContract,
      listOpen: () => listOverdueScheduleChanges(db),
      lockIfOpen: async (scope, id) => (await findAnnouncementTime(scope, id)) !== null,
      settle: wakeScheduleChange,
    },
    {
      contract: talkLabellingContract,
      listOpen: () => listOpenLabellingJobs(db),
      lockIfOpen: async (scope, id) => (await findLabellingJob(scope, id, { lock: true }))?.status === 'processing',
      async settle(scope, id, reason) {
        await endLabellingJob(scope, id, 'failed', reason);
      },
    },
  ];
}
