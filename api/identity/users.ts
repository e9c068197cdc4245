import { z } from 'zod';
import * as stored from '../../db/identity/users.js';
import { PROFILE_FIELDS, PROFILE_LIMITS, USER_STATUSES, type ProfileField } from '../../domain/identity/profile.js';
import {
  boundedRecord,
  changesBody,
  emailAddress,
  EXAMPLE_ROW,
  id,
  idParams,
  requestBody,
  resource,
  row,
  text,
} from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';

const eachProfileField = <Value>(value: Value) =>
  Object.fromEntries(PROFILE_FIELDS.map((field) => [field, value])) as Record<ProfileField, Value>;

const status = z.enum(USER_STATUSES).describe('A blocked user gets no mail.');
const optedOut = z.boolean().describe('Whether the address has opted out of bulk mail. No import undoes it.');
const attribute = z.union(
  [text(PROFILE_LIMITS.valueLength), z.number(), z.boolean()],
  'Give a text, a number, true or false.',
);

const editable = {
  email: emailAddress,
  ...eachProfileField(text(PROFILE_LIMITS.valueLength).trim().nullish()),
  dateOfBirth: z.iso.date().regex(/^[12]/, 'Give a year from 1000 to 2999.').nullish(),
  attributes: boundedRecord(
    text(PROFILE_LIMITS.attributeNameLength).min(1),
    attribute.nullable(),
    PROFILE_LIMITS.attributes,
  )
    .optional()
    .describe('Merged into those that the user has. null removes one.'),
  status: status.optional(),
  optedOut: optedOut.optional(),
};
const example = { email: 'ana@example.com', firstName: 'Ana', lastName: 'Berg', attributes: { ticketType: 'Speaker' } };

const user = resource(
  'User',
  {
    ...row,
    email: z.string(),
    ...eachProfileField(z.string().nullable()),
    attributes: z.record(z.string(), attribute),
    status,
    optedOut,
  },
  { ...EXAMPLE_ROW, ...eachProfileField(null), ...example, fullName: 'Ana Berg', status: 'active', optedOut: false },
);

export const createUser = operation({
  method: 'POST',
  path: '/users',
  permission: 'users:write',
  summary: 'Create a user',
  description: 'fullName follows from firstName and lastName, and they from it, unless both are given.',
  body: requestBody(editable, example),
  status: 201,
  output: user,
  refusals: [409],
  handle: ({ scope, body }) => stored.createUser(scope, body),
});

export const listUsers = operation({
  method: 'GET',
  path: '/users',
  permission: 'users:read',
  summary: 'List users',
  query: listQuery(stored.userListing, '-createdAt', {
    email: emailAddress.optional(),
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
  params: idParams,
  body: changesBody(editable, { optedOut: true }),
  output: user,
  refusals: [409],
  handle: ({ scope, params, body }) => stored.updateUser(scope, params.id, body),
});

export const deleteUser = operation({
  method: 'DELETE',
  path: '/users/{id}',
  permission: 'users:write',
  summary: 'Delete a user',
  description: 'An opt-out of their address is kept, and so is the record of what was sent to it.',
  params: idParams,
  handle: ({ scope, params }) => stored.deleteUser(scope, params.id),
});
