import { z } from 'zod';
import * as stored from '../../db/identity/apps.js';
import { notFound } from '../../domain/engine/problem.js';
import { changesBody, EXAMPLE_ROW, id, idParams, name, requestBody, resource, row } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';

const status = z.enum(['enabled', 'disabled']);
const editable = {
  name,
  type: name.nullish().describe('A label of your own, such as events or portal.'),
  customId: name.nullish().describe('Your own id for it, such as that of an event. Unique within the account.'),
  status: status.optional(),
};
const example = { name: 'Spring Summit', type: 'events', customId: 'summit-2027' };
const app = resource(
  'App',
  { ...row, name: z.string(), type: z.string().nullable(), customId: z.string().nullable(), status },
  { ...EXAMPLE_ROW, ...example, status: 'enabled' },
);

export const createApp = operation({
  method: 'POST',
  path: '/apps',
  permission: 'apps:write',
  summary: 'Create an app',
  description: 'An app is a site or an event within the account. Templates and messages name it as appGuid.',
  body: requestBody(editable, example),
  status: 201,
  output: app,
  refusals: [409],
  handle: ({ scope, body }) => stored.createApp(scope, body),
});

export const listApps = operation({
  method: 'GET',
  path: '/apps',
  permission: 'apps:read',
  summary: 'List apps',
  query: listQuery(stored.appListing, '-createdAt', {
    id: by.anyOf(id),
    name: by.text,
    type: by.text,
    customId: by.anyOf(name),
    status: by.anyOf(status),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(app),
  handle: async (call) => listed(call, await stored.listApps(call.scope, call.query)),
});

export const getApp = operation({
  method: 'GET',
  path: '/apps/{id}',
  permission: 'apps:read',
  summary: 'Get an app',
  params: idParams,
  output: app,
  handle: async ({ scope, params }) => (await stored.findApp(scope, params.id)) ?? notFound('app'),
});

export const updateApp = operation({
  method: 'PATCH',
  path: '/apps/{id}',
  permission: 'apps:write',
  summary: 'Change an app',
  params: idParams,
  body: changesBody(editable, { status: 'disabled' }),
  output: app,
  refusals: [409],
  handle: ({ scope, params, body }) => stored.updateApp(scope, params.id, body),
});

export const deleteApp = operation({
  method: 'DELETE',
  path: '/apps/{id}',
  permission: 'apps:write',
  summary: 'Delete an app',
  description: 'Its templates and messages stay, and then belong to no app.',
  params: idParams,
  handle: ({ scope, params }) => stored.deleteApp(scope, params.id),
});
