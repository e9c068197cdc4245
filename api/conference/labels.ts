import { z } from 'zod';
import * as stored from '../../db/conference/labels.js';
import { MAX_LABEL_DESCRIPTION, MAX_LABEL_NAME } from '../../domain/conference/labelling.js';
import {
  changesBody,
  EXAMPLE_ID,
  EXAMPLE_ROW,
  EXAMPLE_TIME,
  id,
  idParams,
  requestBody,
  resource,
  row,
  text,
  time,
} from '../http/fields.js';
import { by, listed, listOf, listQuery, pageOf } from '../http/lists.js';
import { operation } from '../http/operation.js';
import {
  FOR_ALL,
  FOR_ORGANIZERS,
  FOR_SPEAKERS,
  FOR_SPEAKERS_AND_REVIEWERS,
  lockOwnTalk,
  seeTalk,
  type SeenTalk,
} from './access.js';
import { EXAMPLE_LABEL, EXAMPLE_PERSON, labelOnTalk, person, someOf } from './fields.js';

const editable = {
  name: text(MAX_LABEL_NAME).trim().min(1),
  description: text(MAX_LABEL_DESCRIPTION).nullable(),
  color: z
    .string()
    .regex(/^#([\da-f]{3}){1,2}$/i, 'Give a colour such as #1565c0.')
    .nullable(),
};

const label = resource(
  'Label',
  { ...row, ...labelOnTalk.shape, description: z.string().nullable(), isAiGenerated: z.boolean() },
  { ...EXAMPLE_ROW, ...EXAMPLE_LABEL, description: null, isAiGenerated: false },
);

export const createLabel = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/labels',
  summary: 'Create a label',
  description: "All of the account's conferences share it.",
  body: requestBody(
    { ...z.object(editable).partial().shape, name: editable.name },
    { name: 'Cloud native', color: '#2196f3' },
  ),
  status: 201,
  output: label,
  refusals: [409],
  handle: ({ scope, body }) => stored.createLabel(scope, body),
});

export const listLabels = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/labels',
  summary: 'List labels',
  query: listQuery(stored.labelListing, 'name', {
    name: by.text.describe('Part of the name.'),
    isAiGenerated: by.flag,
  }),
  output: listOf(label),
  handle: async (call) => listed(call, await stored.listLabels(call.scope, call.query)),
});

export const getLabel = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/labels/{id}',
  summary: 'Get a label',
  params: idParams,
  output: label,
  handle: ({ scope, params }) => stored.getLabel(scope, params.id),
});

export const updateLabel = operation({
  method: 'PUT',
  path: '/labels/{id}',
  permission: 'conferences:write',
  summary: 'Change a label',
  params: idParams,
  body: changesBody(editable, { color: '#1976d2' }),
  output: label,
  refusals: [409],
  handle: ({ scope, params, body }) => stored.updateLabel(scope, params.id, body),
});

export const deleteLabel = operation({
  method: 'DELETE',
  path: '/labels/{id}',
  permission: 'conferences:write',
  summary: 'Delete a label, and take it off all talks',
  params: idParams,
  handle: ({ scope, params }) => stored.deleteLabel(scope, params.id),
});

const EXAMPLE_TALK_LABEL = { ...EXAMPLE_LABEL, addedBy: EXAMPLE_PERSON, addedAt: EXAMPLE_TIME };
const talkLabel = resource(
  'TalkLabel',
  {
    ...labelOnTalk.shape,
    addedBy: person.nullable().describe('Null for a labelling job, and during an anonymous review.'),
    addedAt: time,
  },
  EXAMPLE_TALK_LABEL,
);

const labelsOf = ({ talk, sight }: SeenTalk) =>
  talk.labels.map((it) => ({
    ...it,
    addedBy: it.addedById && sight.seesSpeakers ? { id: it.addedById, fullName: it.addedByName } : null,
  }));

export const listTalkLabels = operation({
  ...FOR_SPEAKERS_AND_REVIEWERS,
  method: 'GET',
  path: '/talks/{id}/labels',
  summary: 'List the labels of a talk',
  params: idParams,
  query: listQuery({ sortable: { name: true } }, 'name', {}),
  output: listOf(talkLabel),
  handle: async (call) =>
    listed(
      call,
      pageOf(labelsOf(await seeTalk(call, call.params.id)), call.query, ({ name }) => name),
    ),
});

export const addTalkLabels = operation({
  ...FOR_SPEAKERS,
  method: 'POST',
  path: '/talks/{id}/labels',
  summary: 'Add labels to a talk',
  params: idParams,
  body: requestBody({ labelIds: someOf(id, 20) }, { labelIds: [EXAMPLE_ID] }),
  output: resource('TalkLabels', { labels: z.array(talkLabel) }, { labels: [EXAMPLE_TALK_LABEL] }),
  async handle(call) {
    const { talk } = await lockOwnTalk(call, call.params.id);
    await stored.addLabels(call.scope, talk.id, call.body.labelIds);
    return { labels: labelsOf(await seeTalk(call, talk.id)) };
  },
});

export const removeTalkLabel = operation({
  ...FOR_SPEAKERS,
  method: 'DELETE',
  path: '/talks/{id}/labels/{labelId}',
  summary: 'Take a label off a talk',
  params: z.object({ id, labelId: id }),
  handle: async (call) =>
    stored.removeLabel(call.scope, (await lockOwnTalk(call, call.params.id)).talk.id, call.params.labelId),
});
