import { z } from 'zod';
import { removeSecondFactor } from '../../db/identity/second-factors.js';
import { endSessionsOf } from '../../db/identity/sessions.js';
import { requireFreeNames } from '../../db/identity/user-names.js';
import { eraseConferenceData } from '../../db/conference/personal-data.js';
import * as stored from '../../db/identity/users.js';
import { refuseApps } from '../http/delegation.js';
import { changesBody, emailAddress, id, idParams, requestBody, userName } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { requireAuthorityOver } from './authority.js';
import { editable, example, status, user } from './user-resource.js';

const SETTING_A_WAY_IN = 'Setting a phone number or an externalId, by which someone can sign in,';

const nameCheck = z.strictObject({
  distinctNames: by.flag.describe('Refuses an address or an externalId that another user has as either.'),
});
const namesIn = ({ email, externalId }: { email?: string; externalId?: string | null }) =>
  [externalId, email].flatMap((name) => name || []);

export const createUser = operation({
  method: 'POST',
  path: '/users',
  permission: 'users:write',
  summary: 'Create a user',
  description: 'fullName follows from firstName and lastName, and they from it, unless both are given.',
  query: nameCheck,
  body: requestBody(editable, example),
  status: 201,
  output: user,
  refusals: [409],
  async handle({ scope, caller, query, body }) {
    if (body.phone || body.externalId) refuseApps(caller, SETTING_A_WAY_IN);
    if (query.distinctNames) await requireFreeNames(scope, namesIn(body));
    return stored.createUser(scope, body);
  },
});

export const listUsers = operation({
  method: 'GET',
  path: '/users',
  permission: 'users:read',
  summary: 'List users',
  query: listQuery(stored.userListing, '-createdAt', {
    knownAs: by.eachOf(userName),
    email: emailAddress.optional(),
    emailContains: by.text,
    emailStartsWith: by.text,
    firstNameStartsWith: by.text,
    lastNameStartsWith: by.text,
    screenNameStartsWith: by.text,
    externalId: by.text,
    search: by.text.describe('Part of the address or the name.'),
    status: by.anyOf(status),
    groupId: id.optional(),
    optedOut: by.flag,
    ...by.creation,
    ...by.update,
  }),
  output: listOf(user),
  handle: async (call) => listed(call, await stored.listUsers(call.scope, call.query)),
});

export const getUser = operation({
  method: 'GET',
  path: '/users/{id}',
  permission: 'users:read',
  summary: 'Get a user',
  params: idParams,
  output: user,
  handle: ({ scope, params }) => stored.getUser(scope, params.id),
});

export const updateUser = operation({
  method: 'PATCH',
  path: '/users/{id}',
  permission: 'users:write',
  summary: 'Change a user',
  description: 'To change their address, phone, externalId or status, you must hold every permission that they hold.',
  params: idParams,
  query: nameCheck,
  body: changesBody(editable, { optedOut: true }),
  output: user,
  refusals: [409],
  async handle({ scope, caller, params, query, body }) {
    const touchesAccess = [body.email, body.phone, body.externalId, body.status, body.magicLinkEnabled].some(
      (value) => value !== undefined,
    );
    if (touchesAccess) await requireAuthorityOver(scope, caller, params.id);
    if (query.distinctNames) await requireFreeNames(scope, namesIn(body), params.id);
    return stored.updateUser(scope, params.id, body);
  },
});

export const deleteUser = operation({
  method: 'DELETE',
  path: '/users/{id}',
  permission: 'users:write',
  oauthScopes: [],
  summary: 'Delete a user',
  description:
    'An opt-out of their address is kept, and so is the record of what was sent to it. Their ratings go, and talks that were theirs alone unless those are in a programme.',
  params: idParams,
  async handle({ scope, caller, params }) {
    await requireAuthorityOver(scope, caller, params.id);
    await eraseConferenceData(scope, params.id);
    await stored.deleteUser(scope, params.id);
  },
});

export const endUserSessions = operation({
  method: 'DELETE',
  path: '/users/{id}/sessions',
  permission: 'users:write',
  oauthScopes: [],
  summary: 'Sign a user out everywhere',
  params: idParams,
  async handle({ scope, caller, params }) {
    await requireAuthorityOver(scope, caller, params.id);
    await endSessionsOf(scope, params.id, 'endedByAdmin');
  },
});

export const removeUserSecondFactor = operation({
  method: 'DELETE',
  path: '/users/{id}/second-factor',
  permission: 'users:write',
  secondFactor: true,
  summary: "Remove a user's second factor",
  description: 'For someone who has lost both their device and their recovery codes.',
  params: idParams,
  async handle({ scope, caller, params }) {
    await requireAuthorityOver(scope, caller, params.id);
    await removeSecondFactor(scope, params.id);
  },
});
