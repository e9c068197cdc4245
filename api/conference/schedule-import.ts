import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { readFrabSchedule } from '../../adapters/schedules/frab-reader.js';
import { createConference, lockAllConferences, updateConference } from '../../db/conference/conferences.js';
import { findImportedConference, importSchedule as store } from '../../db/conference/schedule-import.js';
import { discardFiles } from '../../db/engine/discarded-files.js';
import { MAX_SCHEDULE_BYTES, planImport, WARNING_CODES } from '../../domain/conference/frab-import.js';
import { may } from '../http/caller.js';
import { id, resource, timeZone, uploadedFile } from '../http/fields.js';
import { operation } from '../http/operation.js';
import { FOR_ORGANIZERS, forbidden, lockOwnConference } from './access.js';
import { conference, EXAMPLE_CONFERENCE_RESOURCE, presentConference } from './conference-resource.js';

const report = resource(
  'ScheduleImport',
  {
    conference,
    counts: z.object({
      talks: z.int().describe('In the file.'),
      created: z.int(),
      updated: z.int().describe('Talks whose texts have changed.'),
      speakers: z.int(),
      tracks: z.int(),
    }),
    warnings: z.array(z.object({ code: z.enum(WARNING_CODES), message: z.string(), talk: z.string().nullable() })),
  },
  {
    conference: EXAMPLE_CONFERENCE_RESOURCE,
    counts: { talks: 150, created: 150, updated: 0, speakers: 171, tracks: 4 },
    warnings: [],
  },
);

export const importSchedule = operation({
  ...FOR_ORGANIZERS,
  method: 'POST',
  path: '/conferences/import',
  summary: "Import a schedule in frab's XML or JSON",
  description: 'All of it or nothing. Importing it again updates the same conference and talks.',
  query: z.strictObject({
    conferenceId: id
      .optional()
      .describe('By default the one that the file was imported into before, or else a new one.'),
    timeZone: timeZone.optional().describe('For a file that names none, or the wrong one.'),
  }),
  body: uploadedFile,
  maxUploadBytes: MAX_SCHEDULE_BYTES,
  formFile: 'file',
  output: report,
  refusals: [409],
  async handle(call) {
    const { scope, query, body } = call;
    const file = await readFrabSchedule(await call.dependencies.files.open(body.key));
    await discardFiles(scope, [body.key]);
    const alone = planImport(file, { chosenZone: query.timeZone });
    await lockAllConferences(scope);
    const knownId = query.conferenceId ?? (await findImportedConference(scope, alone));
    const known = knownId === undefined ? undefined : await lockOwnConference(call, knownId);
    if (!known && !may(call.caller, 'conferences:write'))
      throw forbidden(
        'A new conference needs the permission conferences:write for the whole account. Give a conferenceId.',
      );

    const plan = known ? planImport(file, { chosenZone: query.timeZone, knownZone: known.timeZone }) : alone;
    let target = known ?? (await createConference(scope, plan.conference));
    // A file that is sent into a conference by its id may cover only some of its days.
    const { startDate, endDate } = query.conferenceId === undefined ? plan.conference : target;
    const calendar = { startDate, endDate, timeZone: plan.conference.timeZone };
    if (!isDeepStrictEqual({ ...target, ...calendar }, target))
      target = await updateConference(scope, target.id, calendar);
    const outcome = await store(scope, target, plan);
    return { ...outcome, conference: await presentConference(scope, target) };
  },
});
