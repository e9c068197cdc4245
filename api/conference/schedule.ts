import { z } from 'zod';
import { digestOf } from '../../adapters/digest.js';
import { iCalendar } from '../../adapters/schedules/icalendar.js';
import { getConference } from '../../db/conference/conferences.js';
import { readProgramme, readSchedule } from '../../db/conference/schedule.js';
import { frabJson, frabXml } from '../../domain/conference/frab-export.js';
import { groupedBy } from '../../domain/engine/grouping.js';
import { EXAMPLE_ID, id, integerIdText, resource } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { API_ROOT, operation, type Call } from '../http/operation.js';
import { repeated } from '../http/repeated-answer.js';
import { FOR_ALL, viewerOf } from './access.js';
import { conferenceSummary, EXAMPLE_CONFERENCE } from './conference-resource.js';
import { conferenceChoice } from './fields.js';
import { keptAnswer } from './kept-answers.js';
import { EXAMPLE_SLOT, presentSlot, scheduledSlot } from './slot-resource.js';

const FILES = {
  'schedule.ics': { contentType: 'text/calendar; charset=utf-8', write: iCalendar },
  'schedule.xml': { contentType: 'application/xml; charset=utf-8', write: frabXml },
  'schedule.json': { contentType: 'application/json; charset=utf-8', write: frabJson },
};

const filesAt = (folder: string) => ({
  iCalendar: `${folder}/schedule.ics`,
  frabXml: `${folder}/schedule.xml`,
  frabJson: `${folder}/schedule.json`,
});
const filesOf = ({ dependencies, scope }: Call, conferenceId: string) =>
  filesAt(`${dependencies.settings.publicUrl}${API_ROOT}/schedules/${scope.accountId}/${conferenceId}`);

export const getSchedule = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/schedule',
  embeddable: true,
  frequent: true,
  summary: 'Get the schedule, day by day',
  description: 'The slots that have a talk. Until it is published it is empty for all but its organizers.',
  query: z.strictObject({ conferenceId: conferenceChoice }),
  output: resource(
    'Schedule',
    {
      conference: conferenceSummary,
      tracks: z.array(z.object({ id: z.uuid(), name: z.string(), capacity: z.int().nullable() })),
      schedule: z.array(z.object({ date: z.string(), slots: z.array(scheduledSlot) })),
      files: z.object({ iCalendar: z.string(), frabXml: z.string(), frabJson: z.string() }),
    },
    {
      conference: { id: EXAMPLE_ID, ...EXAMPLE_CONFERENCE },
      tracks: [{ id: EXAMPLE_ID, name: 'Main hall', capacity: 500 }],
      schedule: [{ date: '2027-03-13', slots: [EXAMPLE_SLOT] }],
      files: filesAt(`https://callboard.example.com${API_ROOT}/schedules/101/${EXAMPLE_ID}`),
    },
  ),
  async handle(call) {
    const conference = await getConference(call.scope, call.query.conferenceId);
    return keptAnswer(call.scope, conference, 'days', async () => {
      const { tracks, slots } = await readSchedule(call.scope, conference, viewerOf(call).organizes);
      const days = groupedBy(slots.map(presentSlot), ({ slotDate }) => slotDate);
      return repeated({
        conference,
        tracks,
        schedule: [...days].map(([date, its]) => ({ date, slots: its })),
        files: filesOf(call, conference.id),
      });
    });
  },
});

export const getScheduleFile = operation({
  ...FOR_ALL,
  method: 'GET',
  path: '/schedules/{accountId}/{id}/{file}',
  frequent: true,
  summary: "Get the schedule as iCalendar, or in frab's XML or JSON",
  description: 'An address for calendars and schedule apps to subscribe to.',
  params: z.object({ accountId: integerIdText, id, file: z.enum(Object.keys(FILES) as (keyof typeof FILES)[]) }),
  output: fileAnswer('text/calendar', 'application/xml', 'application/json'),
  async handle(call) {
    const conference = await getConference(call.scope, call.params.id);
    return keptAnswer(call.scope, conference, call.params.file, async () => {
      const programme = await readProgramme(call.scope, conference, viewerOf(call).organizes);
      const { contentType, write } = FILES[call.params.file];
      const edition = { version: digestOf(programme).slice(0, 12), url: filesOf(call, conference.id).frabJson };
      const content = write(programme, edition);
      return { content, contentType, version: digestOf(content) };
    });
  },
});
