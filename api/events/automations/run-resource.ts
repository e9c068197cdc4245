import { z } from 'zod';
import { getVersion } from '../../../db/events/automations/automations.js';
import type { RunRow } from '../../../db/events/automations/runs.js';
import type { StepRow } from '../../../db/events/automations/steps.js';
import { STEP_TYPES } from '../../../domain/events/automations/definition.js';
import { maySeeValues, RUN_STATUSES, STEP_STATUSES } from '../../../domain/events/automations/run.js';
import { workflowIdOf } from '../../../workflows/engine/workflow.contract.js';
import { automationRunContract } from '../../../workflows/events/automations/automation-run.contract.js';
import { EXAMPLE_ID, EXAMPLE_ROW, EXAMPLE_TIME, resource, row, time, workflowLink } from '../../http/fields.js';
import { failure, presentFailure, type Reading } from './automation-resource.js';
import { anyFields } from './definition-schema.js';

const value = anyFields.nullable();
const valuesShown = z.boolean().describe("To the version's author, and to those who hold every permission.");

export const automationRun = resource(
  'AutomationRun',
  {
    ...row,
    automationId: z.uuid(),
    version: z.int(),
    status: z.enum(RUN_STATUSES),
    depth: z.int().describe('1, plus the runs that led to it.'),
    step: z.object({ number: z.int(), name: z.string() }).describe('Where it stands, or ended.'),
    waitingUntil: time.nullable(),
    scheduledAt: time.nullable(),
    valuesShown,
    event: value,
    input: value,
    error: failure.nullable(),
    finishedAt: time.nullable(),
    workflow: workflowLink.nullable(),
  },
  {
    ...EXAMPLE_ROW,
    automationId: EXAMPLE_ID,
    version: 1,
    status: 'waiting',
    depth: 1,
    step: { number: 2, name: 'threeDays' },
    waitingUntil: EXAMPLE_TIME,
    scheduledAt: null,
    valuesShown: true,
    event: null,
    input: { group: 'Attendees' },
    error: null,
    finishedAt: null,
    workflow: { id: `automation-run/${EXAMPLE_ID}`, url: null },
  },
);

export async function showsValues({ scope, caller }: Reading, run: RunRow): Promise<boolean> {
  return maySeeValues(caller, { ...(await getVersion(scope, run.automationId, run.version)), grants: run.grants });
}

export async function presentRun(call: Reading, run: RunRow): Promise<z.input<typeof automationRun>> {
  const isShown = await showsValues(call, run);
  const workflow = call.dependencies.temporal.linkTo(workflowIdOf(automationRunContract, run.id));
  return {
    ...run,
    step: { number: run.stepNumber, name: run.stepName },
    waitingUntil: run.wakeAt,
    valuesShown: isShown,
    event: isShown && run.event ? { ...run.event } : null,
    input: isShown ? run.input : null,
    error: run.error && presentFailure(run.error, isShown),
    workflow: run.status === 'refused' ? null : workflow,
  };
}

export const automationStep = resource(
  'AutomationStep',
  {
    number: z.int(),
    name: z.string(),
    type: z.enum(STEP_TYPES),
    status: z.enum(STEP_STATUSES),
    valuesShown,
    input: value,
    result: value,
    error: failure.nullable().describe('Also while tries go on, and for an event that a wait could not judge.'),
    failedTries: z.int(),
    inDoubt: z.boolean().describe('A request to a URL may have arrived without an answer.'),
    dueAt: time.nullable().describe('The end of a wait, or the time of the next try.'),
    startedAt: time,
    finishedAt: time.nullable(),
  },
  {
    number: 1,
    name: 'check',
    type: 'operation',
    status: 'completed',
    valuesShown: true,
    input: { operation: 'orderModerationTask', body: { entryId: EXAMPLE_ID } },
    result: { id: 7, status: 'pending' },
    error: null,
    failedTries: 0,
    inDoubt: false,
    dueAt: null,
    startedAt: EXAMPLE_TIME,
    finishedAt: EXAMPLE_TIME,
  },
);

export const presentStep = (step: StepRow, isShown: boolean): z.input<typeof automationStep> => ({
  ...step,
  ...(!isShown && { input: null, result: null }),
  valuesShown: isShown,
  error: step.error && presentFailure(step.error, isShown),
});
