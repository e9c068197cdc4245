import { z } from 'zod';
import * as stored from '../../db/conference/conferences.js';
import { wakeOffers } from '../../db/conference/decisions.js';
import { noteScheduleChanges, shelveScheduleChanges } from '../../db/conference/schedule-changes.js';
import type { ConferenceRow } from '../../db/conference/tables.js';
import type { Scope } from '../../db/database.js';
import { findTemplate } from '../../db/messaging/email-templates.js';
import { unfitForNotice } from '../../domain/conference/notices.js';
import { invalidField } from '../../domain/engine/problem.js';
import { may } from '../http/caller.js';
import { changesBody, idParams, requestBody } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { FOR_ALL, forbidden } from './access.js';
import {
  conference,
  conferenceFields,
  EXAMPLE_CONFERENCE,
  presentConference,
  withOpenness,
} from './conference-resource.js';

async function checkTemplates(scope: Scope, templates: ConferenceRow['noticeTemplates'] = {}): Promise<void> {
  for (const [kind, templateId] of Object.entries(templates)) {
    const template = await findTemplate(scope, templateId);
    const fault = template ? unfitForNotice(template) : 'There is no such email template.';
    if (fault) throw invalidField(`noticeTemplates.${kind}`, 'unfitTemplate', fault);
  }
}

const { name, startDate, endDate } = conferenceFields;

export const createConference = operation({
  method: 'POST',
  path: '/conferences',
  permission: 'conferences:write',
  summary: 'Create a conference',
  description: 'It becomes the active one if there is none, unless isActive says otherwise.',
  body: requestBody({ ...z.object(conferenceFields).partial().shape, name, startDate, endDate }, EXAMPLE_CONFERENCE),
  status: 201,
  output: conference,
  async handle({ scope, body }) {
    await checkTemplates(scope, body.noticeTemplates);
    return presentConference(scope, await stored.createConference(scope, body));
  },
});

export const listConferences = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/conferences',
  summary: 'List conferences',
  query: listQuery(stored.conferenceListing, '-startDate', {
    name: by.text.describe('Part of the name.'),
    isActive: by.flag,
  }),
  output: listOf(conference),
  handle: async (call) => listed(call, await stored.listConferences(call.scope, call.query), withOpenness),
});

export const getActiveConference = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/conferences/active',
  summary: 'Get the active conference',
  output: conference,
  handle: async ({ scope }) => presentConference(scope, await stored.getConference(scope, undefined)),
});

export const getConference = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/conferences/{id}',
  summary: 'Get a conference',
  params: idParams,
  output: conference,
  handle: async ({ scope, params }) => presentConference(scope, await stored.getConference(scope, params.id)),
});

export const updateConference = operation({
  method: 'PUT',
  path: '/conferences/{id}',
  permission: 'conferences:write',
  grantTarget: 'conference',
  summary: 'Change a conference',
  description:
    'What is left out stays. Slots keep their instants when the time zone changes, and open offers their deadlines.',
  params: idParams,
  body: changesBody(conferenceFields, { submissionsCloseAt: '2027-01-15T23:59:00-06:00' }),
  output: conference,
  async handle({ scope, params, body, caller }) {
    if (body.isActive && !may(caller, 'conferences:write') && !(await stored.getConference(scope, params.id)).isActive)
      throw forbidden('Choosing the active conference needs the permission conferences:write for the whole account.');
    await checkTemplates(scope, body.noticeTemplates);
    const changed = await stored.updateConference(scope, params.id, body);
    if (body.reminderDays) await wakeOffers(scope, changed.id);
    if (body.schedulePublished) await noteScheduleChanges(scope, changed);
    if (body.schedulePublished === false) await shelveScheduleChanges(scope, changed.id);
    return presentConference(scope, changed);
  },
});

export const deleteConference = operation({
  method: 'DELETE',
  path: '/conferences/{id}',
  permission: 'conferences:write',
  summary: 'Delete a conference',
  description: 'Its tracks and slots go with it. Nobody is told.',
  params: idParams,
  query: z.strictObject({ withTalks: by.flag.describe('Needed where it has talks.') }),
  refusals: [409],
  handle: ({ scope, params, query }) =>
    stored.deleteConference(scope, params.id, { withTalks: query.withTalks ?? false }),
});
