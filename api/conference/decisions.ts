import { z } from 'zod';
import * as stored from '../../db/conference/decisions.js';
import { setOnTalk } from '../../db/conference/talks.js';
import { canBeHeld, requireStateFor } from '../../domain/conference/talk.js';
import { invalidField } from '../../domain/engine/problem.js';
import { id, idParams, requestBody, resource, timeInput } from '../http/fields.js';
import { operation } from '../http/operation.js';
import { FOR_ORGANIZERS, FOR_SPEAKERS, lockOrganizedTalk, lockOwnConference, lockOwnTalk } from './access.js';
import { decision, someOf, talkState } from './fields.js';
import { presentTalk, talk } from './talk-resource.js';

export const changeTalkState = operation({
  ...FOR_ORGANIZERS,
  method: 'PUT',
  path: '/talks/{id}/state',
  summary: 'Decide on a talk',
  description:
    'pending makes an offer. Asking for the state that it has sends nothing, and takes back a decision that is held.',
  params: idParams,
  body: requestBody(
    {
      state: talkState,
      hold: z
        .boolean()
        .optional()
        .describe(
          "Keeps the decision from the speakers until it is released. The conference's holdDecisions by default.",
        ),
      waitingListRank: z
        .int()
        .min(1)
        .max(1_000_000)
        .nullish()
        .describe('The lowest is offered first. Talks with none follow, by rating.'),
    },
    { state: 'pending' },
  ),
  output: talk,
  refusals: [409],
  async handle(call) {
    const {
      scope,
      body: { state, hold, waitingListRank },
    } = call;
    const locked = await lockOrganizedTalk(call, call.params.id);
    const from = locked.talk.state;
    if (waitingListRank !== undefined) await setOnTalk(scope, locked.talk.id, { waitingListRank });

    if (state === from) await stored.holdDecision(scope, locked, null);
    else if (canBeHeld(from, state) && (hold ?? locked.conference.holdDecisions))
      await stored.holdDecision(scope, locked, state);
    else if (hold)
      throw invalidField(
        'hold',
        'cannotBeHeld',
        'Only an offer, a rejection or the waiting list can be held, for a talk that waits for one.',
      );
    else await stored.changeTalkState(scope, locked, state);
    return presentTalk(call, locked.talk.id);
  },
});

export const releaseDecisions = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/conferences/{id}/release-decisions',
  summary: 'Release the decisions that are held',
  description: 'All of them at once, or those that the filters name. Each speaker then gets one mail for each talk.',
  params: idParams,
  body: requestBody({ talkIds: someOf(id, 5000).optional(), states: someOf(decision).optional() }, {})
    .default({})
    .meta({ examples: [{}] }),
  status: 202,
  output: resource(
    'ReleasedDecisions',
    { pending: z.int(), waitingList: z.int(), rejected: z.int() },
    { pending: 40, waitingList: 5, rejected: 105 },
  ),
  handle: async (call) => stored.releaseDecisions(call.scope, await lockOwnConference(call, call.params.id), call.body),
});

export const moveAcceptanceDeadline = operation({
  ...FOR_ORGANIZERS,
  method: 'PUT',
  path: '/talks/{id}/acceptance-deadline',
  summary: 'Give an open offer another deadline',
  params: idParams,
  body: requestBody(
    { acceptanceDeadline: timeInput.refine((time) => time > new Date(), 'Give a time in the future.') },
    { acceptanceDeadline: '2100-01-15T12:00:00Z' },
  ),
  output: talk,
  refusals: [409],
  async handle(call) {
    const locked = await lockOrganizedTalk(call, call.params.id);
    requireStateFor('given a deadline', locked.talk.state);
    await stored.moveDeadline(call.scope, locked, call.body.acceptanceDeadline);
    return presentTalk(call, locked.talk.id);
  },
});

export const respondToOffer = operation({
  ...FOR_SPEAKERS,
  method: 'POST',
  path: '/talks/{id}/respond',
  summary: 'Confirm or decline an offer',
  description: 'One speaker answers for all.',
  params: idParams,
  body: requestBody({ accept: z.boolean() }, { accept: true }),
  output: talk,
  refusals: [409],
  async handle(call) {
    await stored.answerOffer(call.scope, await lockOwnTalk(call, call.params.id), call.body.accept);
    return presentTalk(call, call.params.id);
  },
});

export const withdrawTalk = operation({
  ...FOR_SPEAKERS,
  method: 'POST',
  path: '/talks/{id}/withdraw',
  summary: 'Withdraw a talk',
  description: 'At any time before it is turned down. It loses its slot.',
  params: idParams,
  output: talk,
  refusals: [409],
  async handle(call) {
    await stored.changeTalkState(call.scope, await lockOwnTalk(call, call.params.id), 'withdrawn');
    return presentTalk(call, call.params.id);
  },
});
