import { z } from 'zod';
import type { DetailedSlot } from '../../db/conference/schedule.js';
import { wallClocksOf } from '../../domain/conference/slot-times.js';
import { EXAMPLE_ID, EXAMPLE_ROW, resource, row, time } from '../http/fields.js';
import { EXAMPLE_CONFERENCE } from './conference-resource.js';
import { EXAMPLE_LABEL, EXAMPLE_PERSON, EXAMPLE_TALK, labelOnTalk, person } from './fields.js';

const anyText = z.string().nullable();
const publicSpeaker = person.extend({ bio: anyText });

/** All that anybody may see of a talk, once it is on a published schedule. */
const publicTalk = z.object({
  id: z.uuid(),
  title: z.string(),
  subtitle: anyText,
  shortSummary: z.string(),
  topic: anyText,
  format: anyText,
  language: anyText,
  url: anyText,
  speaker: publicSpeaker.nullable(),
  speakers: z.array(publicSpeaker),
  labels: z.array(labelOnTalk),
});

export const scheduledSlot = z.object({
  id: z.uuid(),
  trackId: z.uuid(),
  trackName: z.string(),
  startsAt: time,
  endsAt: time,
  slotDate: z.string().describe("This and the next three are by the conference's clocks."),
  startTime: z.string(),
  endDate: z.string(),
  endTime: z.string(),
  talk: publicTalk.nullable(),
});

const speaker = { ...EXAMPLE_PERSON, bio: null };
export const EXAMPLE_SLOT = {
  id: EXAMPLE_ID,
  trackId: EXAMPLE_ID,
  trackName: 'Main hall',
  startsAt: '2027-03-13T15:00:00.000Z',
  endsAt: '2027-03-13T16:00:00.000Z',
  slotDate: '2027-03-13',
  startTime: '09:00:00',
  endDate: '2027-03-13',
  endTime: '10:00:00',
  talk: {
    id: EXAMPLE_ID,
    ...EXAMPLE_TALK,
    subtitle: null,
    topic: null,
    format: null,
    language: null,
    url: null,
    speaker,
    speakers: [speaker],
    labels: [EXAMPLE_LABEL],
  },
};

export const slot = resource(
  'ScheduleSlot',
  {
    ...row,
    ...scheduledSlot.shape,
    conferenceId: z.uuid(),
    conferenceName: z.string(),
    timeZone: z.string(),
    talkId: z.uuid().nullable(),
    overlaps: z.boolean().describe("An import found it in another slot's way. Moving it clears this."),
  },
  {
    ...EXAMPLE_ROW,
    ...EXAMPLE_SLOT,
    conferenceId: EXAMPLE_ID,
    conferenceName: EXAMPLE_CONFERENCE.name,
    timeZone: EXAMPLE_CONFERENCE.timeZone,
    talkId: EXAMPLE_ID,
    overlaps: false,
  },
);

/** Adds to the row itself, since a schedule has thousands of them to copy. */
export function presentSlot(stored: DetailedSlot) {
  const talk = stored.talk && Object.assign(stored.talk, { speaker: stored.talk.speakers[0] ?? null });
  return Object.assign(stored as Omit<DetailedSlot, 'talk'>, wallClocksOf(stored, stored.timeZone), { talk });
}
