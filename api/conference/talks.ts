import { z } from 'zod';
import { lockConference } from '../../db/conference/conferences.js';
import { passPlaceOn } from '../../db/conference/decisions.js';
import { addLabels } from '../../db/conference/labels.js';
import { addSpeaker } from '../../db/conference/speakers.js';
import * as search from '../../db/conference/talk-search.js';
import * as stored from '../../db/conference/talks.js';
import { requireOpenCall, requireStateFor, TALK_LIMITS } from '../../domain/conference/talk.js';
import { reaches } from '../../domain/conference/viewer.js';
import { invalidField } from '../../domain/engine/problem.js';
import { changesBody, id, idParams, name, requestBody, text, userReference } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import {
  actsAsThemselves,
  FOR_REVIEWERS,
  FOR_SPEAKERS,
  FOR_SPEAKERS_AND_REVIEWERS,
  forbidden,
  lockOwnTalk,
  seeTalk,
  viewerOf,
} from './access.js';
import { conferenceChoice, decision, EXAMPLE_TALK, talkFilters } from './fields.js';
import { speakingUser } from './speaking-user.js';
import { presentTalk, talk, talkPresenter } from './talk-resource.js';

const within = ({ min, max }: { min: number; max: number }) => z.string().trim().min(min).max(max);

const content = {
  title: within(TALK_LIMITS.title),
  shortSummary: within(TALK_LIMITS.shortSummary),
  subtitle: text(500).trim().nullable(),
  longDescription: within(TALK_LIMITS.longDescription).nullable(),
  topic: name.nullable().describe("Its subject, which frab's formats call its track."),
  format: name.nullable().describe('Such as workshop or lightning talk.'),
  language: text(35).trim().min(1).nullable().describe('Such as en.'),
};

export const submitTalk = operation({
  ...FOR_SPEAKERS,
  method: 'POST',
  path: '/talks',
  summary: 'Submit a talk',
  description: 'While the call for papers is open. Organizers may submit at any time, and for somebody else.',
  body: requestBody(
    {
      ...z.object(content).partial().shape,
      title: content.title,
      shortSummary: content.shortSummary,
      conferenceId: conferenceChoice,
      labelIds: z.array(id).max(20).default([]),
      speakerId: userReference
        .optional()
        .describe('For organizers: the speaker, by id or address. An unknown address becomes a user.'),
    },
    EXAMPLE_TALK,
  ),
  status: 201,
  output: talk,
  refusals: [409],
  async handle(call) {
    const { scope, caller } = call;
    const { conferenceId, labelIds, speakerId, ...given } = call.body;
    const conference = await lockConference(scope, conferenceId);
    if (!reaches(viewerOf(call).organizes, conference.id)) {
      if ((speakerId ?? caller.id) !== caller.id || caller.type !== 'user' || !actsAsThemselves(call))
        throw forbidden('Submitting for somebody else needs the permission conferences:write.');
      requireOpenCall(conference, new Date());
    }
    if (speakerId === undefined && caller.type !== 'user')
      throw invalidField('speakerId', 'required', "A key speaks for nobody. Give the speaker's id or address.");

    const userId = speakerId === undefined ? caller.id : await speakingUser(scope, 'speakerId', speakerId);
    const created = await stored.createTalk(scope, conference.id, given);
    await addSpeaker(scope, created, { userId });
    await addLabels(scope, created.id, labelIds);
    return presentTalk(call, created.id);
  },
});

export const listOwnTalks = operation({
  method: 'GET',
  path: '/talks/mine',
  permission: 'self',
  oauthScopes: ['talks:own'],
  summary: 'List your own talks',
  query: listQuery(search.talkListing, '-submittedAt', talkFilters),
  output: listOf(talk),
  handle: async (call) =>
    listed(call, await search.listOwnTalks(call.scope, viewerOf(call), call.query), talkPresenter(call)),
});

export const listTalks = operation({
  ...FOR_REVIEWERS,
  method: 'GET',
  path: '/talks',
  summary: 'List the talks that you review',
  query: listQuery(search.talkListing, '-submittedAt', {
    ...talkFilters,
    heldState: by.anyOf(decision),
    toRate: by.flag.describe('Submitted, not your own, and without a rating of yours.'),
  }),
  output: listOf(talk),
  handle: async (call) =>
    listed(call, await search.listTalks(call.scope, viewerOf(call), call.query), talkPresenter(call)),
});

export const getTalk = operation({
  ...FOR_SPEAKERS_AND_REVIEWERS,
  method: 'GET',
  path: '/talks/{id}',
  summary: 'Get a talk',
  description: 'For its speakers, and for the reviewers and organizers of its conference.',
  params: idParams,
  output: talk,
  handle: async (call) => talkPresenter(call)((await seeTalk(call, call.params.id)).talk),
});

export const updateTalk = operation({
  ...FOR_SPEAKERS,
  method: 'PUT',
  path: '/talks/{id}',
  summary: 'Change a talk',
  description:
    'What is left out stays. Speakers may until the call closes, and until the talk is confirmed or turned down. Organizers may always.',
  params: idParams,
  body: changesBody(content, { title: 'Durable timers, and what they cost' }),
  output: talk,
  refusals: [409],
  async handle(call) {
    const locked = await lockOwnTalk(call, call.params.id);
    if (!locked.sight.organizes) {
      requireStateFor('edited', locked.talk.state);
      requireOpenCall(locked.conference, new Date());
    }
    await stored.editTalk(call.scope, locked.talk.id, call.body);
    return presentTalk(call, locked.talk.id);
  },
});

export const deleteTalk = operation({
  ...FOR_SPEAKERS,
  method: 'DELETE',
  path: '/talks/{id}',
  summary: 'Delete a talk',
  description: 'One that is submitted, rejected or withdrawn, with its ratings and slides.',
  params: idParams,
  refusals: [409],
  async handle(call) {
    const locked = await lockOwnTalk(call, call.params.id);
    requireStateFor('deleted', locked.talk.state);
    await passPlaceOn(call.scope, locked, new Date());
    await stored.deleteTalk(call.scope, locked);
  },
});
