import { z } from 'zod';
import * as stored from '../../db/conference/speakers.js';
import { findInvitingTalk, lockTalk, renewInvitation } from '../../db/conference/talks.js';
import type { Scope } from '../../db/database.js';
import { requireStateFor } from '../../domain/conference/talk.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import {
  EXAMPLE_ID,
  EXAMPLE_TIME,
  id,
  idParams,
  name,
  requestBody,
  resource,
  text,
  time,
  userReference,
} from '../http/fields.js';
import { operation } from '../http/operation.js';
import { FOR_ORGANIZERS, FOR_SPEAKERS, forbidden, lockOrganizedTalk, lockOwnTalk } from './access.js';
import { EXAMPLE_TALK } from './fields.js';
import { speakingUser } from './speaking-user.js';
import { presentTalk, talk } from './talk-resource.js';

export const addSpeaker = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/talks/{id}/speakers',
  summary: 'Add a speaker to a talk',
  description:
    'For organizers. Speakers use an invitation, so that nobody is put on a talk unasked. A rating that the person gave it is removed.',
  params: idParams,
  body: requestBody(
    {
      userId: userReference.optional().describe('An id or address. An unknown address becomes a user.'),
      fullName: name.optional().describe('Of a new user. Given alone, it adds a speaker who gets no mail.'),
    },
    { userId: 'ben@example.com', fullName: 'Ben Okafor' },
  ),
  output: talk,
  refusals: [409],
  async handle(call) {
    const {
      scope,
      body: { userId, fullName },
    } = call;
    const locked = await lockOrganizedTalk(call, call.params.id);
    if (userId !== undefined)
      await stored.addSpeaker(scope, locked.talk, { userId: await speakingUser(scope, 'userId', userId, fullName) });
    else if (fullName !== undefined) await stored.addSpeaker(scope, locked.talk, { name: fullName });
    else throw invalidField('userId', 'required', 'Give userId, fullName or both.');
    return presentTalk(call, locked.talk.id);
  },
});

export const removeSpeaker = operation({
  ...FOR_SPEAKERS,
  method: 'DELETE',
  path: '/talks/{id}/speakers/{speakerId}',
  summary: 'Take a speaker off a talk',
  description: 'A co-speaker may leave. The first speaker and the organizers may take off anybody but the last.',
  params: z.object({ id, speakerId: id }),
  refusals: [409],
  async handle(call) {
    const { speakerId } = call.params;
    const { talk: its, sight } = await lockOwnTalk(call, call.params.id);
    if (!sight.organizes && ![speakerId, its.speakers[0]?.id].includes(call.caller.id))
      throw forbidden('Only the first speaker may take off another.');
    if (its.speakers.length === 1 && its.speakers[0]?.id === speakerId)
      throw new Problem('conflict', 'lastSpeaker', 'A talk needs a speaker. Withdraw the talk, or add another first.');
    await stored.removeSpeaker(call.scope, its, speakerId);
  },
});

export const inviteCoSpeakers = operation({
  ...FOR_SPEAKERS,
  method: 'POST',
  path: '/talks/{id}/invitation',
  summary: 'Make a link by which co-speakers join a talk',
  description:
    'Whoever opens it and signs in can join, for 14 days. A new link, or taking a speaker off, ends the old one.',
  params: idParams,
  output: resource(
    'TalkInvitation',
    { url: z.string(), token: z.string(), expiresAt: time },
    {
      url: 'https://callboard.example.com/talks/join?account=101&token=cbi_…',
      token: 'cbi_…',
      expiresAt: EXAMPLE_TIME,
    },
  ),
  refusals: [409],
  async handle(call) {
    const { talk: its, sight } = await lockOwnTalk(call, call.params.id);
    if (!sight.seesSpeakers) throw forbidden('Its speakers are hidden from you until the decision on it is released.');
    requireStateFor('joined', its.state);
    const invitation = await renewInvitation(call.scope, its.id);
    const query = `account=${its.accountId}&token=${invitation.token}`;
    return { ...invitation, url: `${call.dependencies.settings.publicUrl}/talks/join?${query}` };
  },
});

const token = text(200);

async function invitingTalk(scope: Scope, given: string) {
  const found = await findInvitingTalk(scope, given);
  if (found) return found;
  throw new Problem(
    'gone',
    'invitationEnded',
    'This invitation has ended or was replaced. Ask the speaker for a new link.',
  );
}

export const getTalkInvitation = operation({
  method: 'GET',
  path: '/talk-invitations',
  permission: 'self',
  oauthScopes: ['talks:own'],
  summary: 'See which talk an invitation is for',
  query: z.strictObject({ token }),
  output: resource(
    'InvitingTalk',
    { id: z.uuid(), title: z.string(), shortSummary: z.string() },
    { id: EXAMPLE_ID, ...EXAMPLE_TALK },
  ),
  refusals: [410],
  handle: ({ scope, query }) => invitingTalk(scope, query.token),
});

export const joinTalk = operation({
  method: 'POST',
  path: '/talk-invitations/accept',
  permission: 'self',
  oauthScopes: ['talks:own'],
  summary: 'Join a talk as a co-speaker',
  body: requestBody({ token }, { token: 'cbi_…' }),
  output: talk,
  refusals: [409, 410],
  async handle(call) {
    const { scope, body, caller } = call;
    const locked = await lockTalk(scope, (await invitingTalk(scope, body.token)).id);
    requireStateFor('joined', locked.talk.state);
    await stored.addSpeaker(scope, locked.talk, { userId: caller.userId });
    return presentTalk(call, locked.talk.id);
  },
});
