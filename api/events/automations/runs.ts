import { z } from 'zod';
import { findAutomation, getAutomation } from '../../../db/events/automations/automations.js';
import * as stored from '../../../db/events/automations/runs.js';
import { listSteps, stepListing } from '../../../db/events/automations/steps.js';
import { lastPosition } from '../../../db/events/dispatch.js';
import { invalidFields, Problem } from '../../../domain/engine/problem.js';
import { LIMITS, type JsonObject } from '../../../domain/events/automations/definition.js';
import { RUN_STATUSES, STEP_STATUSES, wrongRunState } from '../../../domain/events/automations/run.js';
import { id, idParams, requestBody } from '../../http/fields.js';
import { by, listed, listOf, listQuery } from '../../http/lists.js';
import { operation } from '../../http/operation.js';
import { anyFields } from './definition-schema.js';
import { automationRun, automationStep, presentRun, presentStep, showsValues } from './run-resource.js';

const COMMAND = { method: 'POST', status: 202, output: automationRun, params: idParams } as const;
const location = (run: { id: string }) => `/automation-runs/${run.id}`;

export const startAutomationRun = operation({
  ...COMMAND,
  path: '/automations/{id}/runs',
  permission: 'automations:run',
  summary: 'Call an automation',
  description: "Its trigger must be a call. It runs with its author's permissions, and not with yours.",
  body: requestBody({ input: anyFields.default({}) }, { input: { group: 'Attendees' } }),
  location,
  refusals: [409],
  async handle(call) {
    const { scope } = call;
    const input = call.body.input as JsonObject;
    const automation = await getAutomation(scope, call.params.id, 'share');
    const { trigger } = automation.current.definition;
    if (trigger.type !== 'call') throw new Problem('conflict', 'notCallable', 'Its trigger is not a call.');
    if (!automation.enabled) throw new Problem('conflict', 'automationDisabled', 'Enable the automation first.');
    const missing = trigger.required?.filter((field) => !Object.hasOwn(input, field) || input[field] === null) ?? [];
    if (missing.length > 0)
      throw invalidFields(
        missing.map((it) => ({ field: `input.${it}`, rule: 'required', message: 'This field is required.' })),
      );
    const depth = (scope.actor.depth ?? 0) + 1;
    if (depth > LIMITS.depth) throw new Problem('conflict', stored.TOO_DEEP.code, stored.TOO_DEEP.message);
    return presentRun(
      call,
      await stored.startRun(scope, automation, { input, depth, startPosition: await lastPosition(scope) }),
    );
  },
});

export const cancelAutomationRun = operation({
  ...COMMAND,
  path: '/automation-runs/{id}/cancel',
  permission: 'automations:write',
  summary: 'Cancel a run',
  description: 'No further step is taken, and none is undone. The signal cancel in the Temporal UI does the same.',
  refusals: [409],
  async handle(call) {
    const { scope, params } = call;
    const { status } = await stored.getRun(scope, params.id, { lock: true });
    if (await stored.endRun(scope, params.id, 'canceled')) await stored.wakeRuns(scope, [params.id], 'cancel');
    else if (status !== 'canceled') throw wrongRunState('cancel', status);
    return presentRun(call, await stored.getRun(scope, params.id));
  },
});

export const retryAutomationRun = operation({
  ...COMMAND,
  path: '/automation-runs/{id}/retry',
  permission: 'automations:write',
  summary: 'Retry a run from its failed step',
  description: 'It keeps its version, its author and the results of its earlier steps.',
  refusals: [409],
  async handle(call) {
    const { scope, params } = call;
    const { automationId } = await stored.getRun(scope, params.id);
    if (!(await findAutomation(scope, automationId, 'share')))
      throw new Problem('conflict', 'automationDeleted', 'Its automation was deleted.');
    const run = await stored.getRun(scope, params.id, { lock: true });
    if (run.status !== 'failed') throw wrongRunState('retry', run.status);
    await stored.retryRun(scope, run);
    return presentRun(call, await stored.getRun(scope, params.id));
  },
});

const READING = { method: 'GET', permission: 'automations:read' } as const;

export const listAutomationRuns = operation({
  ...READING,
  path: '/automation-runs',
  summary: 'List runs',
  query: listQuery(stored.runListing, '-createdAt', {
    automationId: by.anyOf(id),
    status: by.anyOf(z.enum(RUN_STATUSES)),
    step: by.text.describe('The name of the step at which they stand.'),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(automationRun),
  async handle(call) {
    const page = await stored.listRuns(call.scope, call.query);
    return listed(call, { ...page, items: await Promise.all(page.items.map((run) => presentRun(call, run))) });
  },
});

export const getAutomationRun = operation({
  ...READING,
  path: '/automation-runs/{id}',
  summary: 'Get a run',
  params: idParams,
  output: automationRun,
  handle: async (call) => presentRun(call, await stored.getRun(call.scope, call.params.id)),
});

export const listAutomationSteps = operation({
  ...READING,
  path: '/automation-runs/{id}/steps',
  summary: 'List the steps that a run has taken, with their inputs and results',
  params: idParams,
  query: listQuery(stepListing, 'number', { name: by.text, status: by.anyOf(z.enum(STEP_STATUSES)) }),
  output: listOf(automationStep),
  async handle(call) {
    const { scope, params, query } = call;
    // In this order, so that the run's grants cover every step that is listed.
    const page = await listSteps(scope, params.id, query);
    const isShown = await showsValues(call, await stored.getRun(scope, params.id));
    return listed(call, page, (step) => presentStep(step, isShown));
  },
});
