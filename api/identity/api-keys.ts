import { z } from 'zod';
import * as stored from '../../db/identity/api-keys.js';
import { invalidField } from '../../domain/engine/problem.js';
import { KEY_SCOPES, type KeyScope } from '../../domain/identity/permissions.js';
import { requireHeld } from '../../domain/identity/roles.js';
import { EXAMPLE_ID, EXAMPLE_TIME, idParams, name, requestBody, resource, time, timeInput } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';

const scopes = z.array(z.enum(KEY_SCOPES)).min(1).max(200).describe('Permissions, or * for all.');
const keyFields = {
  id: z.uuid(),
  accountId: z.int(),
  name: z.string(),
  prefix: z.string().describe('The start of the secret, to tell keys apart.'),
  scopes,
  expiresAt: time.nullable(),
  revokedAt: time.nullable(),
  createdAt: time,
};
const request = { name: 'Newsletter job', scopes: ['messages:read', 'messages:write'] satisfies KeyScope[] };
const example = {
  ...request,
  id: EXAMPLE_ID,
  accountId: 101,
  prefix: 'cbk_Zk3v9Q',
  expiresAt: null,
  revokedAt: null,
  createdAt: EXAMPLE_TIME,
};
const apiKey = resource('ApiKey', keyFields, example);

export const createApiKey = operation({
  method: 'POST',
  path: '/api-keys',
  permission: 'apiKeys:write',
  sensitive: true,
  secondFactor: true,
  summary: 'Create an API key',
  description:
    'The secret is in this answer and no other. A key cannot hold more, or last longer, than the one that creates it.',
  body: requestBody({ name, scopes, expiresAt: timeInput.nullish() }, request),
  status: 201,
  output: resource('NewApiKey', { ...keyFields, secret: z.string() }, { ...example, secret: 'cbk_Zk3v9Q…' }),
  async handle({ scope, caller, body }) {
    requireHeld(caller.grants, body.scopes);
    const latest = caller.type === 'apiKey' ? caller.expiresAt : null;
    const expiresAt = body.expiresAt ?? latest;
    if (expiresAt && (expiresAt <= new Date() || expiresAt > (latest ?? expiresAt))) {
      throw invalidField(
        'expiresAt',
        'invalidExpiry',
        'Give a time in the future, and not after your own key expires.',
      );
    }
    return stored.createApiKey(scope, { ...body, expiresAt });
  },
});

export const listApiKeys = operation({
  method: 'GET',
  path: '/api-keys',
  permission: 'apiKeys:read',
  summary: 'List API keys',
  query: listQuery(stored.apiKeyListing, '-createdAt', {
    name: by.text,
    usable: by.flag.describe('Neither revoked nor expired.'),
    ...by.creation,
  }),
  output: listOf(apiKey),
  handle: async (call) => listed(call, await stored.listApiKeys(call.scope, call.query)),
});

export const getApiKey = operation({
  method: 'GET',
  path: '/api-keys/{id}',
  permission: 'apiKeys:read',
  summary: 'Get an API key',
  params: idParams,
  output: apiKey,
  handle: ({ scope, params }) => stored.getApiKey(scope, params.id),
});

export const revokeApiKey = operation({
  method: 'DELETE',
  path: '/api-keys/{id}',
  permission: 'apiKeys:write',
  summary: 'Revoke an API key',
  description: 'It stops working at once, and stays in the list. A key cannot revoke one that holds more than it does.',
  params: idParams,
  async handle({ scope, caller, params }) {
    requireHeld(caller.grants, (await stored.getApiKey(scope, params.id)).scopes);
    await stored.revokeApiKey(scope, params.id);
  },
});
