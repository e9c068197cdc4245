import { follow, unfollow } from '../../db/conference/followers.js';
import { isPublished, listSlots, slotListing } from '../../db/conference/schedule.js';
import { notFound } from '../../domain/engine/problem.js';
import { id, idParams } from '../http/fields.js';
import { listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { presentSlot, slot } from './slot-resource.js';

const FOR_ANY_USER = { permission: 'self', oauthScopes: ['talks:own'] } as const;

export const followTalk = operation({
  ...FOR_ANY_USER,
  method: 'PUT',
  path: '/talks/{id}/follow',
  embeddable: true,
  summary: 'Follow a published talk',
  description: 'You are then told when it moves or is canceled.',
  params: idParams,
  async handle({ scope, params, caller }) {
    if (!(await isPublished(scope, params.id))) notFound('published talk');
    await follow(scope, params.id, caller.userId);
  },
});

export const unfollowTalk = operation({
  ...FOR_ANY_USER,
  method: 'DELETE',
  path: '/talks/{id}/follow',
  embeddable: true,
  summary: 'Stop following a talk',
  params: idParams,
  async handle({ scope, params, caller }) {
    if (!(await unfollow(scope, params.id, caller.userId)) && !(await isPublished(scope, params.id)))
      notFound('published talk');
  },
});

export const listFollowedSlots = operation({
  ...FOR_ANY_USER,
  method: 'GET',
  path: '/schedule/following',
  embeddable: true,
  summary: 'List the slots of the talks that you follow',
  query: listQuery(slotListing, 'startsAt', { conferenceId: id.optional() }),
  output: listOf(slot),
  handle: async (call) =>
    listed(call, await listSlots(call.scope, { ...call.query, followerId: call.caller.userId }, []), presentSlot),
});
