import { z } from 'zod';
import * as schedule from '../../db/conference/schedule.js';
import * as stored from '../../db/conference/slots.js';
import { findTalk } from '../../db/conference/talks.js';
import { findTrack } from '../../db/conference/tracks.js';
import type { Scope } from '../../db/database.js';
import { spanOf } from '../../domain/conference/slot-times.js';
import { invalidField, notFound } from '../../domain/engine/problem.js';
import { changesBody, EXAMPLE_ID, id, idParams, requestBody, timeInput } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { FOR_ALL, FOR_ORGANIZERS, lockOwnConference, requireOrganizer, viewerOf } from './access.js';
import { calendarDate } from './fields.js';
import { presentSlot, slot } from './slot-resource.js';

const clockTime = z.string().regex(/^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?$/, 'Give a time of day such as 09:00.');
const times = {
  slotDate: calendarDate,
  startTime: clockTime,
  endTime: clockTime.describe('One before startTime is on the next day, for a slot of up to 12 hours.'),
  endDate: calendarDate,
  startsAt: timeInput.describe('In place of slotDate and startTime.'),
  endsAt: timeInput,
};

async function present(call: Call, slotId: string) {
  return presentSlot((await schedule.findSlot(call.scope, slotId, viewerOf(call).organizes)) ?? notFound('slot'));
}

async function lockOwnSlot(call: Call, slotId: string): Promise<stored.LockedSlot> {
  const locked = await stored.lockSlot(call.scope, slotId);
  requireOrganizer(call, locked.conference.id);
  return locked;
}

async function trackIn(scope: Scope, trackId: string, conferenceId: string | undefined) {
  const track = await findTrack(scope, trackId);
  if (track && track.conferenceId === (conferenceId ?? track.conferenceId)) return track;
  throw invalidField('trackId', 'unknownTrack', 'The conference has no track with this id.');
}

export const createSlot = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/schedule-slots',
  summary: 'Create a slot',
  description: "Dates and times are by the conference's clocks. One that those clocks skip is refused with 422.",
  body: requestBody(
    { trackId: id, conferenceId: id.optional().describe("The track's."), ...z.object(times).partial().shape },
    { trackId: EXAMPLE_ID, slotDate: '2027-03-13', startTime: '09:00', endTime: '10:00' },
  ),
  status: 201,
  output: slot,
  refusals: [409, 422],
  async handle(call) {
    const { scope, body } = call;
    const conference = await lockOwnConference(
      call,
      (await trackIn(scope, body.trackId, body.conferenceId)).conferenceId,
    );
    const { id: trackId } = await trackIn(scope, body.trackId, conference.id);
    return present(
      call,
      await stored.createSlot(scope, conference.id, { trackId, ...spanOf(body, conference.timeZone) }),
    );
  },
});

export const listSlots = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/schedule-slots',
  summary: 'List slots',
  query: listQuery(schedule.slotListing, 'startsAt', {
    conferenceId: id.optional(),
    trackId: id.optional(),
    date: calendarDate.optional().describe("On which it starts, by the conference's clocks."),
    assigned: by.flag,
  }),
  output: listOf(slot),
  handle: async (call) =>
    listed(call, await schedule.listSlots(call.scope, call.query, viewerOf(call).organizes), presentSlot),
});

export const getSlot = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/schedule-slots/{id}',
  summary: 'Get a slot',
  params: idParams,
  output: slot,
  handle: (call) => present(call, call.params.id),
});

export const moveSlot = operation({
  ...FOR_ORGANIZERS,
  method: 'PUT',
  path: '/schedule-slots/{id}',
  summary: 'Move a slot, with its talk',
  description: 'What is left out stays. A slot that is given only a new start keeps its length.',
  params: idParams,
  body: changesBody(
    { trackId: id, conferenceId: id.describe('It cannot change.'), ...times },
    { startTime: '10:00', endTime: '11:00' },
  ),
  output: slot,
  refusals: [409, 422],
  async handle(call) {
    const { scope, body } = call;
    const locked = await lockOwnSlot(call, call.params.id);
    if ((body.conferenceId ?? locked.conference.id) !== locked.conference.id)
      throw invalidField('conferenceId', 'cannotChange', 'A slot stays in its conference.');
    const { id: trackId } = await trackIn(scope, body.trackId ?? locked.slot.trackId, locked.conference.id);
    await stored.moveSlot(scope, locked, { trackId, ...spanOf(body, locked.conference.timeZone, locked.slot) });
    return present(call, locked.slot.id);
  },
});

export const deleteSlot = operation({
  ...FOR_ORGANIZERS,
  method: 'DELETE',
  path: '/schedule-slots/{id}',
  summary: 'Delete a slot',
  description: 'Its talk stays accepted.',
  params: idParams,
  handle: async (call) => stored.deleteSlot(call.scope, await lockOwnSlot(call, call.params.id)),
});

export const assignTalk = operation({
  ...FOR_ORGANIZERS,
  method: 'PUT',
  path: '/schedule-slots/{id}/assign',
  summary: 'Put an accepted talk in an empty slot',
  params: idParams,
  body: requestBody({ talkId: id }, { talkId: EXAMPLE_ID }),
  output: slot,
  refusals: [409],
  async handle(call) {
    const locked = await lockOwnSlot(call, call.params.id);
    const talk = await findTalk(call.scope, call.body.talkId);
    if (talk?.conferenceId !== locked.conference.id)
      throw invalidField('talkId', 'unknownTalk', 'The conference has no talk with this id.');
    await stored.assignTalk(call.scope, locked, talk);
    return present(call, locked.slot.id);
  },
});

export const unassignTalk = operation({
  ...FOR_ORGANIZERS,
  method: 'DELETE',
  path: '/schedule-slots/{id}/assign',
  summary: 'Take the talk out of a slot',
  params: idParams,
  output: slot,
  async handle(call) {
    const {
      slot: { talkId },
      conference,
    } = await lockOwnSlot(call, call.params.id);
    if (talkId) await stored.unassignTalk(call.scope, conference, talkId);
    return present(call, call.params.id);
  },
});
