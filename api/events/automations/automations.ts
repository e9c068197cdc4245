import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import * as stored from '../../../db/events/automations/automations.js';
import { cancelRunsOf, lockOpenRunsOf } from '../../../db/events/automations/runs.js';
import { boundedRecord, changesBody, id, idParams, integerIdText, name, requestBody, text } from '../../http/fields.js';
import { by, listed, listOf, listQuery } from '../../http/lists.js';
import { operation } from '../../http/operation.js';
import { firstTimeOf, FOR_AUTHORS, versionBy } from './authorship.js';
import { automation, automationVersion, presentAutomation, presentVersion } from './automation-resource.js';
import { definition, EXAMPLE_DEFINITION, identifier } from './definition-schema.js';

const editable = {
  name,
  description: text(2000).nullish(),
  enabled: z.boolean(),
  definition,
  secrets: boundedRecord(identifier, text(8000).min(8).nullable(), 20)
    .optional()
    .describe('For expressions in calls. They are encrypted, and never shown. null removes one.'),
};

export const createAutomation = operation({
  ...FOR_AUTHORS,
  method: 'POST',
  path: '/automations',
  summary: 'Create an automation',
  description: 'Its runs act with your permissions, as those are at each step.',
  body: requestBody(
    { ...editable, enabled: editable.enabled.default(true) },
    { name: 'Check every upload', definition: EXAMPLE_DEFINITION },
  ),
  status: 201,
  output: automation,
  refusals: [409],
  async handle(call) {
    const { definition: given, secrets, ...labels } = call.body;
    const version = versionBy(call, given, secrets);
    const fields = { ...labels, nextRunAt: firstTimeOf(given, labels.enabled) };
    return presentAutomation(call, await stored.createAutomation(call.scope, fields, version));
  },
});

export const updateAutomation = operation({
  ...FOR_AUTHORS,
  method: 'PATCH',
  path: '/automations/{id}',
  summary: 'Change, enable or disable an automation',
  description:
    "A definition, secrets, or enabling somebody else's automation makes a new version, with you as its author. Runs keep the version that they began with.",
  params: idParams,
  body: changesBody(editable, { enabled: false }),
  output: automation,
  async handle(call) {
    const { definition: given, secrets, ...labels } = call.body;
    const before = await stored.lockAutomation(call.scope, call.params.id);
    const { current } = before;
    const takesOver = labels.enabled && !before.enabled && current.authorId !== call.caller.id;
    const next = given ?? current.definition;
    const version = given || secrets || takesOver ? versionBy(call, next, secrets, current) : undefined;

    const enabled = labels.enabled ?? before.enabled;
    const keepsTime = enabled === before.enabled && isDeepStrictEqual(next.trigger, current.definition.trigger);
    const nextRunAt = keepsTime ? before.nextRunAt : firstTimeOf(next, enabled);
    return presentAutomation(
      call,
      await stored.updateAutomation(call.scope, before, { ...labels, nextRunAt }, version),
    );
  },
});

export const deleteAutomation = operation({
  method: 'DELETE',
  path: '/automations/{id}',
  permission: 'automations:write',
  summary: 'Delete an automation, and cancel its open runs',
  params: idParams,
  async handle({ scope, params }) {
    await lockOpenRunsOf(scope, params.id);
    await stored.deleteAutomation(scope, await stored.lockAutomation(scope, params.id));
    await cancelRunsOf(scope, params.id);
  },
});

const READING = { method: 'GET', permission: 'automations:read' } as const;

export const getAutomation = operation({
  ...READING,
  path: '/automations/{id}',
  summary: 'Get an automation',
  params: idParams,
  output: automation,
  handle: async (call) => presentAutomation(call, await stored.getAutomation(call.scope, call.params.id)),
});

export const listAutomations = operation({
  ...READING,
  path: '/automations',
  summary: 'List automations',
  query: listQuery(stored.automationListing, '-createdAt', {
    name: by.text,
    enabled: by.flag,
    triggerType: by.anyOf(z.enum(['event', 'cron', 'call'])),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(automation),
  handle: async (call) =>
    listed(call, await stored.listAutomations(call.scope, call.query), (each) => presentAutomation(call, each)),
});

export const listAutomationVersions = operation({
  ...READING,
  path: '/automations/{id}/versions',
  summary: "List an automation's versions",
  params: idParams,
  query: listQuery(stored.versionListing, '-version', {}),
  output: listOf(automationVersion),
  async handle(call) {
    await stored.getAutomation(call.scope, call.params.id);
    return listed(call, await stored.listVersions(call.scope, call.params.id, call.query), presentVersion);
  },
});

export const getAutomationVersion = operation({
  ...READING,
  path: '/automations/{id}/versions/{version}',
  summary: 'Get a version of an automation',
  description: 'Also of a deleted one, while any of its runs is kept.',
  params: z.object({ id, version: integerIdText }),
  output: automationVersion,
  handle: async ({ scope, params }) => presentVersion(await stored.getVersion(scope, params.id, params.version)),
});
