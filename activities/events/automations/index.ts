import { nextTimeOf } from '../../../adapters/events/automations/cron.js';
import { inTransaction, type Scope } from '../../../db/database.js';
import { findCurrentApproval, settleApproval } from '../../../db/events/automations/approvals.js';
import {
  disableAutomation,
  findAutomation,
  getVersion,
  listOverdueAutomations,
  setNextRunAt,
  wakeClock,
} from '../../../db/events/automations/automations.js';
import { endRun, findRun, getRun, listOverdueRuns, startRun } from '../../../db/events/automations/runs.js';
import { lastPosition } from '../../../db/events/dispatch.js';
import { wireCode } from '../../../domain/engine/problem.js';
import type { EntityRef } from '../../../domain/engine/workflow-command.js';
import { placeOf } from '../../../domain/events/automations/course.js';
import { isOpen } from '../../../domain/events/automations/run.js';
import {
  automationClockContract,
  type ClockCommand,
} from '../../../workflows/events/automations/automation-clock.contract.js';
import {
  automationRunContract,
  type RunCommand,
  type RunProgress,
} from '../../../workflows/events/automations/automation-run.contract.js';
import { scopeOf, type ActivityDependencies } from '../../engine/dependencies.js';
import type { RunBackedRows } from '../../engine/run-backed-rows.js';
import { takeStep } from './take-step.js';

export type AutomationActivities = ReturnType<typeof automationActivities>;

async function readProgress(scope: Scope, id: string): Promise<RunProgress> {
  const { automationId, version, status, stepName: name, stepNumber: number, wakeAt, error } = await getRun(scope, id);
  const { type } = placeOf((await getVersion(scope, automationId, version)).definition, name).step;
  return {
    status,
    step: { number, name, type },
    wakeAt: wakeAt?.getTime() ?? null,
    errorCode: error && wireCode(error.code),
  };
}

/** A workflow's time is that of its last task, which is long past for an activity that had to wait for a worker. */
const present = (workflowTime: number) => Math.max(workflowTime, Date.now());

export function automationActivities(dependencies: ActivityDependencies) {
  const { db, outbox } = dependencies;
  return {
    readAutomationRun: (ref: EntityRef) => readProgress(scopeOf(db, ref), ref.id),

    /** Does nothing if the run is past the step of that number. */
    async takeAutomationStep(ref: EntityRef, number: number, workflowTime: number): Promise<RunProgress> {
      const scope = scopeOf(db, ref);
      const run = await getRun(scope, ref.id);
      if (isOpen(run.status) && run.stepNumber === number) {
        const version = await getVersion(scope, run.automationId, run.version);
        await takeStep(dependencies, scope, { run, version, now: present(workflowTime) });
      }
      outbox.nudge();
      return readProgress(scope, ref.id);
    },

    async steerAutomationRun(ref: EntityRef, command: RunCommand): Promise<void> {
      await inTransaction(scopeOf(db, ref, 'operator'), async (scope) => {
        const approval = await findCurrentApproval(scope, await getRun(scope, ref.id, { lock: true }));
        if (command === 'cancel') await endRun(scope, ref.id, 'canceled');
        else if (command !== 'refresh' && approval)
          await settleApproval(scope, approval.id, command === 'approve' ? 'approved' : 'rejected');
      });
    },

    /** Gives the next time. All the times that passed while no worker ran make one run. */
    async startDueAutomation(ref: EntityRef, workflowTime: number): Promise<number | null> {
      const now = new Date(present(workflowTime));
      const nextRunAt = await inTransaction(scopeOf(db, ref), async (scope) => {
        const automation = await findAutomation(scope, ref.id, 'no key update');
        const trigger = automation?.current.definition.trigger;
        if (!automation?.nextRunAt || trigger?.type !== 'cron') return null;
        if (automation.nextRunAt > now) return automation.nextRunAt;
        const start = { depth: 1, scheduledAt: automation.nextRunAt, startPosition: await lastPosition(scope) };
        await startRun(scope, automation, start);
        const next = nextTimeOf(trigger, now);
        await setNextRunAt(scope, ref.id, next);
        return next;
      });
      outbox.nudge();
      return nextRunAt?.getTime() ?? null;
    },

    async steerAutomationClock(ref: EntityRef, command: ClockCommand): Promise<void> {
      if (command === 'disable')
        await inTransaction(scopeOf(db, ref, 'operator'), (tx) => disableAutomation(tx, ref.id));
    },
  };
}

export function automationRows({ db }: ActivityDependencies): RunBackedRows[] {
  const runs: RunBackedRows = {
    contract: automationRunContract,
    listOpen: () => listOverdueRuns(db),
    lockIfOpen: async (scope, id) => (await findRun(scope, id, { lock: true }))?.finishedAt === null,
    async settle(scope, id, reason) {
      await endRun(scope, id, 'failed', reason);
    },
  };
  // A schedule holds whatever became of its clock, so the sweep starts another.
  const clocks: RunBackedRows = {
    contract: automationClockContract,
    listOpen: () => listOverdueAutomations(db),
    lockIfOpen: async (scope, id) => Boolean((await findAutomation(scope, id, 'share'))?.nextRunAt),
    settle: wakeClock,
  };
  return [runs, clocks];
}
