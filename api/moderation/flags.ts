import { z } from 'zod';
import { getEntry, lockEntry } from '../../db/media/entries.js';
import * as stored from '../../db/moderation/flags.js';
import { FLAG_STATUSES, FLAG_TYPES } from '../../domain/moderation/flag.js';
import { may } from '../http/caller.js';
import { EXAMPLE_ID, EXAMPLE_ROW, idParams, integerRow, requestBody, resource, text } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { userIdOf } from '../media/entry-access.js';

const flagType = z.enum(FLAG_TYPES);
const status = z.enum(FLAG_STATUSES);
const example = { flagType: 'copyright', comments: 'The music at 3:10 is not theirs.' } as const;
const flag = resource(
  'Flag',
  { ...integerRow, entryId: z.uuid(), flagType, comments: z.string(), userId: z.uuid().nullable(), status },
  { ...EXAMPLE_ROW, ...example, id: 7, entryId: EXAMPLE_ID, userId: null, status: 'pending' },
);

const HOUR = 3600;

/** Credentials of another account count for nothing here. */
const ownCaller = ({ caller, scope }: Call) => (caller?.accountId === scope.accountId ? caller : undefined);

export const flagEntry = operation({
  method: 'POST',
  path: '/entries/{id}/flags',
  permission: 'public',
  embeddable: true,
  oauthScopes: ['media:read'],
  inCallersAccount: true,
  summary: 'Report an entry to the moderators',
  description: 'Anyone may, signed in or not. The entry stays playable until a moderator decides.',
  params: idParams,
  body: requestBody({ flagType, comments: text(1024).optional() }, example),
  status: 201,
  output: flag,
  refusals: [409],
  async limits(call) {
    // A server passes on the reports of many viewers.
    const own = ownCaller(call);
    if (own?.type === 'apiKey' || (own?.type === 'kalturaSession' && may(own, 'moderation:decide'))) return [];
    const client = call.scope.actor.ip ?? '';
    return [
      { name: 'flagsOfEntry', key: `${own?.id ?? client} ${call.params.id}`, points: 3, seconds: HOUR },
      { name: 'flags', key: client, points: 60, seconds: HOUR },
    ];
  },
  async handle(call) {
    const { scope, params, body } = call;
    return stored.flagEntry(scope, await lockEntry(scope, params.id), { ...body, userId: userIdOf(ownCaller(call)) });
  },
});

export const listFlags = operation({
  method: 'GET',
  path: '/entries/{id}/flags',
  permission: 'moderation:read',
  summary: "List an entry's flags",
  params: idParams,
  query: listQuery(stored.flagListing, '-createdAt', {
    status: by.anyOf(status).describe('Pending ones, unless this says otherwise.'),
    flagType: by.anyOf(flagType),
  }),
  output: listOf(flag),
  async handle(call) {
    const { id } = await getEntry(call.scope, call.params.id);
    return listed(call, await stored.listFlags(call.scope, id, call.query));
  },
});
