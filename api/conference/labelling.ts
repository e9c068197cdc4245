import { z } from 'zod';
import type { LabellingJob } from '../../db/conference/label-tables.js';
import * as stored from '../../db/conference/labelling-jobs.js';
import { hasLabels } from '../../db/conference/labels.js';
import { enqueue } from '../../db/engine/outbox.js';
import { LABELLING_KINDS, LABELLING_METHODS, LABELLING_STATUSES } from '../../domain/conference/labelling.js';
import { Problem } from '../../domain/engine/problem.js';
import { talkLabellingContract } from '../../workflows/conference/talk-labelling.contract.js';
import { signalCommand, workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import {
  EXAMPLE_ID,
  EXAMPLE_ROW,
  id,
  idParams,
  reason,
  requestBody,
  resource,
  row,
  time,
  workflowLink,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { FOR_ORGANIZERS, lockOwnConference, requireOrganizer, viewerOf } from './access.js';
import { conferenceChoice, EXAMPLE_LABEL, EXAMPLE_TALK, someOf } from './fields.js';

const method = z.enum(LABELLING_METHODS);
const status = z.enum(LABELLING_STATUSES);

const job = resource(
  'LabellingJob',
  {
    ...row,
    conferenceId: z.uuid(),
    kind: z.enum(LABELLING_KINDS),
    method: method.nullable().describe('Null until a worker has chosen.'),
    createLabels: z.boolean(),
    apply: z.boolean(),
    status,
    talksTotal: z.int(),
    talksAnalyzed: z.int(),
    labelsSuggested: z.int(),
    labelsCreated: z.int(),
    labelsApplied: z.int(),
    suggestedLabels: z
      .array(
        z.object({
          name: z.string(),
          description: z.string().nullable(),
          color: z.string(),
          relevanceScore: z.number(),
          relatedTalkIds: z.array(z.uuid()),
        }),
      )
      .nullable()
      .describe('New labels, where it has looked for some.'),
    error: reason(z.string()).nullable(),
    finishedAt: time.nullable(),
    workflow: workflowLink,
  },
  {
    ...EXAMPLE_ROW,
    conferenceId: EXAMPLE_ID,
    kind: 'autoTag',
    method: 'keywords',
    createLabels: false,
    apply: true,
    status: 'processing',
    talksTotal: 150,
    talksAnalyzed: 40,
    labelsSuggested: 61,
    labelsCreated: 0,
    labelsApplied: 58,
    suggestedLabels: null,
    error: null,
    finishedAt: null,
    workflow: { id: `talk-labelling/${EXAMPLE_ID}`, url: null },
  },
);

const present = ({ dependencies }: Call, it: LabellingJob) => ({
  ...it,
  workflow: dependencies.temporal.linkTo(workflowIdOf(talkLabellingContract, it.id)),
});

async function ownJob(call: Call, jobId: string): Promise<LabellingJob> {
  const found = await stored.getLabellingJob(call.scope, jobId);
  requireOrganizer(call, found.conferenceId);
  return found;
}

const choices = {
  conferenceId: conferenceChoice,
  method: method.optional().describe('By default the first of these that the worker has.'),
};
const STARTS_A_JOB = {
  ...FOR_ORGANIZERS,
  method: 'POST',
  status: 202,
  output: job,
  location: (it: { id: string }) => `/ai/jobs/${it.id}`,
} as const;

export const autoTag = operation({
  ...STARTS_A_JOB,
  path: '/ai/auto-tag',
  summary: 'Find labels for each talk of a conference',
  body: requestBody(
    {
      ...choices,
      createLabels: z
        .boolean()
        .optional()
        .describe('First creates labels for subjects that have none. By default only where the account has no labels.'),
      apply: z.boolean().default(true).describe('False only suggests them.'),
    },
    { createLabels: true },
  )
    .prefault({})
    .meta({ examples: [{ createLabels: true }] }),
  refusals: [409],
  async handle(call) {
    const conference = await lockOwnConference(call, call.body.conferenceId);
    const isFirst = !(await hasLabels(call.scope));
    const { createLabels = isFirst && call.body.apply } = call.body;
    if (isFirst && !createLabels)
      throw new Problem(
        'conflict',
        'noLabels',
        'There are no labels to choose from. Create some, or set createLabels.',
      );
    return present(
      call,
      await stored.createLabellingJob(call.scope, {
        ...call.body,
        conferenceId: conference.id,
        kind: 'autoTag',
        createLabels,
      }),
    );
  },
});

export const proposeLabels = operation({
  ...STARTS_A_JOB,
  path: '/ai/create-labels',
  summary: 'Find new labels for the subjects of a conference',
  body: requestBody({ ...choices, createLabels: z.boolean().default(false).describe('False only suggests them.') }, {})
    .prefault({})
    .meta({ examples: [{}] }),
  async handle(call) {
    const { id: conferenceId } = await lockOwnConference(call, call.body.conferenceId);
    return present(
      call,
      await stored.createLabellingJob(call.scope, { ...call.body, conferenceId, kind: 'createLabels', apply: false }),
    );
  },
});

export const listLabellingJobs = operation({
  ...FOR_ORGANIZERS,
  method: 'GET',
  path: '/ai/jobs',
  summary: 'List labelling jobs',
  query: listQuery(stored.jobListing, '-createdAt', { conferenceId: id.optional(), status: by.anyOf(status) }),
  output: listOf(job),
  handle: async (call) =>
    listed(call, await stored.listLabellingJobs(call.scope, call.query, viewerOf(call).organizes), (it) =>
      present(call, it),
    ),
});

export const getLabellingJob = operation({
  ...FOR_ORGANIZERS,
  method: 'GET',
  path: '/ai/jobs/{id}',
  summary: 'Get a labelling job, with its progress',
  params: idParams,
  output: job,
  handle: async (call) => present(call, await ownJob(call, call.params.id)),
});

export const listLabelSuggestions = operation({
  ...FOR_ORGANIZERS,
  method: 'GET',
  path: '/ai/jobs/{id}/suggestions',
  summary: 'List the labels that a job has found for each talk',
  params: idParams,
  query: listQuery(stored.suggestionListing, 'talkId', {}),
  output: listOf(
    resource(
      'LabelSuggestion',
      {
        talkId: z.uuid(),
        talkTitle: z.string(),
        suggestedLabels: z.array(z.string()).describe('The best first.'),
        applied: z.boolean(),
      },
      { talkId: EXAMPLE_ID, talkTitle: EXAMPLE_TALK.title, suggestedLabels: [EXAMPLE_LABEL.name], applied: true },
    ),
  ),
  handle: async (call) =>
    listed(call, await stored.listSuggestions(call.scope, (await ownJob(call, call.params.id)).id, call.query)),
});

export const applyLabellingJob = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/ai/jobs/{id}/apply',
  summary: 'Take up what a job has only suggested',
  description: 'Creates its new labels, and gives the talks theirs.',
  params: idParams,
  body: requestBody({ talkIds: someOf(id, 5000).optional().describe('All by default.') }, {})
    .prefault({})
    .meta({ examples: [{}] }),
  output: job,
  refusals: [409],
  handle: async (call) =>
    present(
      call,
      await stored.applyLabellingJob(call.scope, (await ownJob(call, call.params.id)).id, call.body.talkIds),
    ),
});

export const cancelLabellingJob = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/ai/jobs/{id}/cancel',
  summary: 'Cancel a labelling job',
  description: 'The labels that it has given stay. A job that has ended stays as it is.',
  params: idParams,
  output: job,
  async handle(call) {
    const { id: jobId, accountId } = await ownJob(call, call.params.id);
    if (await stored.endLabellingJob(call.scope, jobId, 'canceled'))
      await enqueue(call.scope, signalCommand(talkLabellingContract, { accountId, id: jobId }, 'cancel'));
    return present(call, await stored.getLabellingJob(call.scope, jobId));
  },
});
