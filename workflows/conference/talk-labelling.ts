import { ApplicationFailure, continueAsNew, proxyActivities } from '@temporalio/workflow';
import type { ConferenceActivities } from '../../activities/conference/index.js';
import { counted, timeOf } from '../../domain/engine/wording.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';
import { Steering } from '../engine/steering.js';
import {
  talkLabellingContract,
  type LabellingCommand,
  type LabellingProgress,
  type Setback,
} from './talk-labelling.contract.js';

const { readLabelling, steerLabelling, finishLabelling, giveUpLabelling } = proxyActivities<ConferenceActivities>(
  ACTIVITY_PROFILES.database,
);
const { proposeLabels, labelTalks } = proxyActivities<ConferenceActivities>(ACTIVITY_PROFILES.batch);

/** For setbacks with no progress between them. */
const PAUSES_SECONDS = [2, 10, 30, 120, 600, 1800, 3600];

/** Looks for new labels if it is asked to, and then reads each talk. What it has read is never read again. */
export function talkLabelling(job: EntityRef): Promise<LabellingProgress> {
  const steering = new Steering<LabellingCommand>(
    talkLabellingContract,
    (command) => steerLabelling(job, command),
    'cancel',
  );
  let stuck = { at: '', setbacks: 0 };

  return steering.run(async () => {
    for (;;) {
      const progress = await steering.look(() => readLabelling(job));
      if (progress.status !== 'processing') return conclude(progress);

      const setback = await takeStep(progress);
      if (setback) await waitForModel(setback, `${progress.nextStep} ${progress.talksAnalyzed}`);
      if (steering.shouldContinueAsNew) await continueAsNew<typeof talkLabelling>(job);
    }
  });

  function takeStep({ nextStep, talksTotal }: LabellingProgress): Promise<Setback | null | void> {
    if (nextStep === 'finish') return finishLabelling(job);
    const doing = nextStep === 'propose' ? 'Looking for new labels in' : 'Labelling';
    showStanding('processing', `${doing} ${counted(talksTotal, 'talk')}.`);
    return steering.untilCommand(() => (nextStep === 'propose' ? proposeLabels(job) : labelTalks(job)));
  }

  async function waitForModel({ retryAfterSeconds }: Setback, at: string): Promise<void> {
    stuck = { at, setbacks: stuck.at === at ? stuck.setbacks + 1 : 0 };
    const pause = PAUSES_SECONDS[stuck.setbacks];
    if (pause === undefined) return giveUpLabelling(job);
    const until = Date.now() + Math.max(pause, retryAfterSeconds) * 1000;
    showStanding('held', `The model is busy or away. Trying again at ${timeOf(until)}, or on retry.`);
    await steering.nextCommand(until);
  }
}

function conclude(progress: LabellingProgress): LabellingProgress {
  const { status, talksAnalyzed, errorCode } = progress;
  const outcome = status === 'failed' ? `Failed with ${errorCode}.` : status === 'completed' ? 'Done.' : 'Canceled.';
  showStanding(status, `${outcome} It read ${counted(talksAnalyzed, 'talk')}.`);
  if (status === 'failed') throw ApplicationFailure.nonRetryable(outcome, errorCode);
  return progress;
}
