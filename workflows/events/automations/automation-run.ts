import { ApplicationFailure, continueAsNew, proxyActivities } from '@temporalio/workflow';
import type { AutomationActivities } from '../../../activities/events/automations/index.js';
import { counted, timeOf } from '../../../domain/engine/wording.js';
import type { EntityRef } from '../../../domain/engine/workflow-command.js';
import { ACTIVITY_PROFILES } from '../../engine/activity-profiles.js';
import { showStanding } from '../../engine/standing.js';
import { Steering } from '../../engine/steering.js';
import { automationRunContract, type RunCommand, type RunProgress } from './automation-run.contract.js';

const { readAutomationRun, steerAutomationRun } = proxyActivities<AutomationActivities>(ACTIVITY_PROFILES.database);
const { takeAutomationStep } = proxyActivities<AutomationActivities>(ACTIVITY_PROFILES.provider);

/**
 * Interprets any definition: it takes one step after another, and owns the time between them. The definition, the run's
 * place in it and every value stay in Postgres, so the history holds only the names of steps.
 */
export function automationRun(run: EntityRef): Promise<RunProgress> {
  const steering = new Steering<RunCommand>(
    automationRunContract,
    (command) => steerAutomationRun(run, command),
    'cancel',
  );

  async function takeStep({ number, name }: RunProgress['step']): Promise<RunProgress> {
    showStanding('running', `Step ${number}, ${name}: running.`);
    const progress = await steering.lookOnce(() =>
      takeAutomationStep.executeWithOptions({ summary: name }, [run, number, Date.now()]),
    );
    if (progress.wakeAt !== null) {
      showStanding('waiting', `Step ${number}, ${name}: ${waitOf(progress)} ${timeOf(progress.wakeAt)}.`);
      await steering.nextCommand(progress.wakeAt, name);
    }
    return progress;
  }

  return steering.run(async () => {
    // A run that has ended looks again if a command came meanwhile, since that may have been a retry.
    for (;;) {
      let progress = await steering.lookOnce(() => readAutomationRun(run));
      while (progress.status === 'running' || progress.status === 'waiting') {
        progress = await takeStep(progress.step);
        if (steering.isHistoryLong && !steering.cancelRequested) {
          await steering.lookOnce(async () => undefined);
          if (steering.shouldContinueAsNew) await continueAsNew<typeof automationRun>(run);
        }
      }
      if (steering.isQuiet) return conclude(progress);
    }
  });
}

function waitOf({ step }: RunProgress): string {
  if (step.type === 'wait') return 'waiting until';
  if (step.type === 'waitForEvent') return 'waiting for an event, at most until';
  if (step.type === 'approval') return 'waiting for a person, or the signal approve or reject, at most until';
  return 'a try failed. The next is at';
}

function conclude(progress: RunProgress): RunProgress {
  const { status, step, errorCode } = progress;
  if (status !== 'failed') {
    showStanding(status, status === 'completed' ? `Took ${counted(step.number, 'step')}.` : `Ended at ${step.name}.`);
    return progress;
  }
  const details = `Step ${step.number}, ${step.name}: failed with ${errorCode}. The API has the cause, and can retry it.`;
  showStanding(status, details);
  throw ApplicationFailure.nonRetryable(details, errorCode);
}
