import type { ApiClient, Input, Output } from '../../api/client.js';
import { given, type Parameters } from './routes.js';

export type ReportName = NonNullable<NonNullable<Input<'GET /analytics/export'>['query']>['report']>;
export type Report = Output<'GET /analytics/playback'>;
export type Row = Report['rows'][number];

const OF_AUDIENCE = ['userIds', 'devices', 'domains', 'countries'];
const OF_ENTRIES = [
  ...['entryIds', 'categoryIds', 'ownerIds', 'tags', 'mediaTypes', 'sources'],
  ...['eventCategory', 'eventSessionIds', 'eventPart'],
];
const OF_ANY_CONTENT = [...OF_AUDIENCE, ...OF_ENTRIES, 'conferenceId'];

/** The filters of a view that mean nothing to each report. */
const MEANINGLESS: Record<ReportName, string[]> = {
  playback: [],
  'real-time': ['dateBy', 'dateFrom', 'dateTo', 'compareTo'],
  reactions: OF_AUDIENCE,
  contributions: OF_AUDIENCE,
  bandwidth: ['userIds', 'devices', 'domains'],
  storage: OF_AUDIENCE,
  moderation: OF_AUDIENCE,
  distribution: OF_AUDIENCE,
  talks: [...OF_AUDIENCE, ...OF_ENTRIES],
  messaging: OF_ANY_CONTENT,
  apps: OF_ANY_CONTENT,
};

export const queryFor = (report: ReportName, parameters: Parameters): Parameters =>
  Object.fromEntries(Object.entries(given(parameters)).filter(([name]) => !MEANINGLESS[report].includes(name)));

export const readReport = (api: ApiClient, report: ReportName, parameters: Parameters): Promise<Report> =>
  api(`GET /analytics/${report}`, { query: queryFor(report, parameters) });
