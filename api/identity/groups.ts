import { z } from 'zod';
import * as stored from '../../db/identity/groups.js';
import * as memberships from '../../db/identity/memberships.js';
import { GROUP_STATUSES } from '../../domain/identity/profile.js';
import {
  changesBody,
  EXAMPLE_ID,
  EXAMPLE_ROW,
  id,
  idParams,
  name,
  requestBody,
  resource,
  row,
  text,
  userName,
  userReferences,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';

const status = z.enum(GROUP_STATUSES).describe('An inactive group gets no mail.');
const editable = { name, displayName: name.nullish(), description: text(2000).nullish(), status: status.optional() };
const example = { name: 'Attendees', description: 'Everyone with a ticket' };
const group = resource(
  'Group',
  {
    ...row,
    name: z.string(),
    displayName: z.string().nullable(),
    description: z.string().nullable(),
    status,
    memberCount: z.int(),
  },
  { ...EXAMPLE_ROW, ...example, displayName: null, status: 'active', memberCount: 1200 },
);

export const createGroup = operation({
  method: 'POST',
  path: '/groups',
  permission: 'groups:write',
  summary: 'Create a group',
  body: requestBody(editable, example),
  status: 201,
  output: group,
  refusals: [409],
  handle: ({ scope, body }) => stored.createGroup(scope, body),
});

export const listGroups = operation({
  method: 'GET',
  path: '/groups',
  permission: 'groups:read',
  summary: 'List groups',
  query: listQuery(stored.groupListing, '-createdAt', {
    knownAs: by.eachOf(name).describe('Ids, or whole names in any letter case.'),
    name: by.text,
    status: by.anyOf(status),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(group),
  handle: async (call) => listed(call, await stored.listGroups(call.scope, call.query)),
});

export const getGroup = operation({
  method: 'GET',
  path: '/groups/{id}',
  permission: 'groups:read',
  grantTarget: 'group',
  summary: 'Get a group',
  description: 'Its members are listed by GET /users?groupId=.',
  params: idParams,
  output: group,
  handle: ({ scope, params }) => stored.getGroup(scope, params.id),
});

export const updateGroup = operation({
  method: 'PATCH',
  path: '/groups/{id}',
  permission: 'groups:write',
  grantTarget: 'group',
  summary: 'Change a group',
  params: idParams,
  body: changesBody(editable, { status: 'inactive' }),
  output: group,
  refusals: [409],
  handle: ({ scope, params, body }) => stored.updateGroup(scope, params.id, body),
});

export const deleteGroup = operation({
  method: 'DELETE',
  path: '/groups/{id}',
  permission: 'groups:write',
  grantTarget: 'group',
  summary: 'Delete a group',
  description: 'Its members stay users.',
  params: idParams,
  handle: ({ scope, params }) => stored.deleteGroup(scope, params.id),
});

export const addGroupMembers = operation({
  method: 'POST',
  path: '/groups/{id}/members',
  permission: 'groups:write',
  grantTarget: 'group',
  summary: 'Add users to a group',
  params: idParams,
  body: requestBody({ userIds: userReferences }, { userIds: ['ana@example.com'] }),
  output: group,
  async handle({ scope, params, body }) {
    await stored.addMembers(scope, params.id, body.userIds);
    return stored.getGroup(scope, params.id);
  },
});

export const removeGroupMember = operation({
  method: 'DELETE',
  path: '/groups/{id}/members/{userId}',
  permission: 'groups:write',
  grantTarget: 'group',
  summary: 'Remove a user from a group',
  params: z.object({ id, userId: id }),
  handle: ({ scope, params }) => stored.removeMember(scope, params.id, params.userId),
});

export const listMemberships = operation({
  method: 'GET',
  path: '/memberships',
  permission: 'users:read',
  summary: 'List who is in which group',
  query: listQuery(memberships.membershipListing, 'groupName', { groupId: by.anyOf(id), userId: by.eachOf(userName) }),
  output: listOf(
    resource(
      'Membership',
      {
        groupId: z.uuid(),
        groupName: z.string(),
        userId: z.uuid(),
        email: z.string(),
        externalId: z.string().nullable(),
      },
      { groupId: EXAMPLE_ID, groupName: 'Attendees', userId: EXAMPLE_ID, email: 'ana@example.com', externalId: null },
    ),
  ),
  handle: async (call) => listed(call, await memberships.listMemberships(call.scope, call.query)),
});
