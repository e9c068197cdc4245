import { z } from 'zod';
import type { TrackRow } from '../../db/conference/schedule-tables.js';
import * as stored from '../../db/conference/tracks.js';
import { theRow, type Scope } from '../../db/database.js';
import { invalidField } from '../../domain/engine/problem.js';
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
} from '../http/fields.js';
import { listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { FOR_ALL, FOR_ORGANIZERS, lockOwnConference } from './access.js';
import { EXAMPLE_CONFERENCE } from './conference-resource.js';
import { conferenceChoice } from './fields.js';

const editable = { name, description: text(2000).nullable(), capacity: z.int().min(1).max(1_000_000).nullable() };
const example = { name: 'Main hall', capacity: 500 };

const track = resource(
  'Track',
  { ...row, conferenceId: z.uuid(), conferenceName: z.string(), ...editable, scheduleSlotsCount: z.int() },
  {
    ...EXAMPLE_ROW,
    ...example,
    conferenceId: EXAMPLE_ID,
    conferenceName: EXAMPLE_CONFERENCE.name,
    description: null,
    scheduleSlotsCount: 12,
  },
);

const present = async (scope: Scope, it: TrackRow) => theRow(await stored.withTrackDetails(scope, [it]));

async function lockOwnTrack(call: Call, trackId: string): Promise<TrackRow> {
  await lockOwnConference(call, (await stored.getTrack(call.scope, trackId)).conferenceId);
  return stored.getTrack(call.scope, trackId);
}

export const createTrack = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/tracks',
  summary: 'Create a track, which is a room',
  body: requestBody({ conferenceId: conferenceChoice, ...z.object(editable).partial().shape, name }, example),
  status: 201,
  output: track,
  refusals: [409],
  async handle(call) {
    const { id: conferenceId } = await lockOwnConference(call, call.body.conferenceId);
    return present(call.scope, await stored.createTrack(call.scope, { ...call.body, conferenceId }));
  },
});

export const listTracks = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/tracks',
  summary: 'List tracks',
  query: listQuery(stored.trackListing, 'createdAt', { conferenceId: id.optional() }),
  output: listOf(track),
  handle: async (call) => listed(call, await stored.listTracks(call.scope, call.query)),
});

export const getTrack = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/tracks/{id}',
  summary: 'Get a track',
  params: idParams,
  output: track,
  handle: async ({ scope, params }) => present(scope, await stored.getTrack(scope, params.id)),
});

export const updateTrack = operation({
  ...FOR_ORGANIZERS,
  method: 'PUT',
  path: '/tracks/{id}',
  summary: 'Change a track',
  description: 'A new name is no move, so nobody is told.',
  params: idParams,
  body: changesBody({ ...editable, conferenceId: id.describe('It cannot change.') }, { capacity: 450 }),
  output: track,
  refusals: [409],
  async handle(call) {
    const locked = await lockOwnTrack(call, call.params.id);
    const { conferenceId = locked.conferenceId } = call.body;
    if (conferenceId !== locked.conferenceId)
      throw invalidField('conferenceId', 'cannotChange', 'A track stays in its conference.');
    return present(call.scope, await stored.updateTrack(call.scope, locked.id, call.body));
  },
});

export const deleteTrack = operation({
  ...FOR_ORGANIZERS,
  method: 'DELETE',
  path: '/tracks/{id}',
  summary: 'Delete a track that has no slots',
  params: idParams,
  refusals: [409],
  handle: async (call) => stored.deleteTrack(call.scope, await lockOwnTrack(call, call.params.id)),
});
