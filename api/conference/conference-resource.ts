import { z } from 'zod';
import { withCounts } from '../../db/conference/conferences.js';
import type { ConferenceRow } from '../../db/conference/tables.js';
import { theRow, type Scope } from '../../db/database.js';
import { NOTICE_KINDS } from '../../domain/conference/offer.js';
import { takesSubmissions } from '../../domain/conference/talk.js';
import { EXAMPLE_ROW, id, name, resource, row, text, time, timeInput, timeZone } from '../http/fields.js';
import { calendarDate } from './fields.js';

const settings = {
  isActive: z.boolean().describe('One conference is active, and is meant wherever none is named.'),
  anonymousReview: z
    .boolean()
    .describe('Hides the speakers and slides of a talk from those who rate it, until its decision is released.'),
  holdDecisions: z.boolean().describe('Whether a decision waits for its release, unless it says otherwise.'),
  acceptanceDays: z
    .int()
    .min(1)
    .max(365)
    .describe('The time to answer an offer, where acceptanceDeadline is not set or less than a day away.'),
  reminderDays: z
    .array(z.int().min(1).max(365))
    .max(10)
    .describe('Days before the deadline on which speakers who have not answered are reminded.'),
  offerWaitingList: z
    .boolean()
    .describe('Whether a place that is given up or lapses goes to the next talk on the waiting list.'),
  noticeTemplates: z
    .partialRecord(z.enum(NOTICE_KINDS), id)
    .describe('Email templates in place of the built-in words.'),
  schedulePublished: z
    .boolean()
    .describe('While it is false, only organizers see the slots, and nobody is told of changes.'),
  scheduleQuietSeconds: z
    .int()
    .min(0)
    .max(86_400)
    .describe('How long a talk must stay put before its move is announced.'),
};

export const conferenceFields = {
  name,
  shortName: name.nullable(),
  description: text(5000).nullable(),
  location: text(500).nullable(),
  startDate: calendarDate,
  endDate: calendarDate,
  timeZone: timeZone.describe('By whose clocks slots are given and shown. UTC by default.'),
  submissionsOpenAt: timeInput.nullable(),
  submissionsCloseAt: timeInput.nullable(),
  acceptanceDeadline: timeInput.nullable(),
  ...settings,
};

export const conferenceSummary = z.object({
  id: z.uuid(),
  name: z.string(),
  startDate: z.iso.date(),
  endDate: z.iso.date(),
  timeZone: z.string(),
});

export const EXAMPLE_CONFERENCE = {
  name: 'Systems Days 2027',
  startDate: '2027-03-13',
  endDate: '2027-03-14',
  timeZone: 'America/Chicago',
};

export const EXAMPLE_CONFERENCE_RESOURCE = {
  ...EXAMPLE_ROW,
  ...EXAMPLE_CONFERENCE,
  shortName: null,
  description: null,
  location: 'Austin, TX',
  submissionsOpenAt: null,
  submissionsCloseAt: null,
  acceptanceDeadline: null,
  isActive: true,
  anonymousReview: false,
  holdDecisions: false,
  acceptanceDays: 7,
  reminderDays: [3, 1],
  offerWaitingList: false,
  noticeTemplates: {},
  schedulePublished: true,
  scheduleQuietSeconds: 300,
  takesSubmissions: true,
  tracksCount: 4,
  talksCount: 150,
  scheduleSlotsCount: 48,
};

export const conference = resource(
  'Conference',
  {
    ...row,
    ...conferenceSummary.shape,
    shortName: z.string().nullable(),
    description: z.string().nullable(),
    location: z.string().nullable(),
    submissionsOpenAt: time.nullable(),
    submissionsCloseAt: time.nullable(),
    acceptanceDeadline: time.nullable(),
    ...settings,
    takesSubmissions: z.boolean(),
    tracksCount: z.int(),
    talksCount: z.int(),
    scheduleSlotsCount: z.int(),
  },
  EXAMPLE_CONFERENCE_RESOURCE,
);

export const withOpenness = <Row extends ConferenceRow>(counted: Row) => ({
  ...counted,
  takesSubmissions: takesSubmissions(counted, new Date()),
});

export const presentConference = async (scope: Scope, stored: ConferenceRow) =>
  withOpenness(theRow(await withCounts(scope, [stored])));
