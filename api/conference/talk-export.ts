import { z } from 'zod';
import { digestOf } from '../../adapters/digest.js';
import { BYTE_ORDER_MARK, csvLines, type Cell } from '../../adapters/tables/csv-writer.js';
import { readJudgedTalks } from '../../db/conference/talk-search.js';
import { fileAnswer } from '../http/file-answer.js';
import { operation } from '../http/operation.js';
import { FOR_ORGANIZERS, viewerOf } from './access.js';
import { talkFilters } from './fields.js';
import { talk, talkPresenter } from './talk-resource.js';

type Talk = z.output<typeof talk>;

const coSpeakersOf = ({ speakers }: Talk) =>
  speakers.slice(1).map(({ fullName, email }) => [fullName, email && `<${email}>`].filter(Boolean).join(' '));

const COLUMNS: Record<string, (it: Talk) => Cell> = {
  id: (it) => it.id,
  speakerEmail: (it) => it.speaker?.email ?? null,
  speakerName: (it) => it.speaker?.fullName ?? null,
  title: (it) => it.title,
  shortSummary: (it) => it.shortSummary,
  state: (it) => it.state,
  submittedAt: (it) => it.submittedAt,
  labels: (it) => it.labels.map(({ name }) => name).join(','),
  averageRating: (it) => it.averageRating,
  ratingCount: (it) => it.ratingCount,
  heldState: (it) => it.heldState,
  coSpeakers: (it) => coSpeakersOf(it).join(', '),
  trackName: (it) => it.slot?.trackName ?? null,
  startsAt: (it) => it.slot?.startsAt ?? null,
  conferenceId: (it) => it.conferenceId,
};

export const exportTalks = operation({
  ...FOR_ORGANIZERS,
  method: 'GET',
  path: '/export/talks',
  summary: 'Export talks as JSON or CSV',
  description:
    'It holds what you would see of each talk. The JSON is `{ talks, total, exportedAt }`. No cell of the CSV can run as a formula.',
  query: z.strictObject({ format: z.enum(['json', 'csv']).default('json'), ...talkFilters }),
  output: fileAnswer('text/csv', 'application/json'),
  async handle(call) {
    const present = talkPresenter(call);
    const talks = (await readJudgedTalks(call.scope, viewerOf(call), call.query)).map((it) => talk.parse(present(it)));
    const rows = () => [Object.keys(COLUMNS), ...talks.map((it) => Object.values(COLUMNS).map((cellOf) => cellOf(it)))];
    const file =
      call.query.format === 'csv'
        ? { content: BYTE_ORDER_MARK + csvLines(rows()), contentType: 'text/csv; charset=utf-8' }
        : {
            content: JSON.stringify({ talks, total: talks.length, exportedAt: new Date() }),
            contentType: 'application/json; charset=utf-8',
          };
    return { ...file, version: digestOf(file.content), filename: `talks.${call.query.format}` };
  },
});
