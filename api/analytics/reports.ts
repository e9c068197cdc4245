import { z } from 'zod';
import { BYTE_ORDER_MARK, csvLines } from '../../adapters/tables/csv-writer.js';
import { metricNamesOf } from '../../db/analytics/reports/definition.js';
import { REPORTS, type ReportName } from '../../db/analytics/reports/index.js';
import { hashOf } from '../../db/opaque-tokens.js';
import { INTERVALS } from '../../domain/analytics/period.js';
import { invalidField } from '../../domain/engine/problem.js';
import { grouped } from '../../domain/engine/wording.js';
import { resource } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { operation } from '../http/operation.js';
import { parseInput } from '../http/validation.js';
import { answer } from './answer.js';
import { queryShapeOf } from './report-query.js';

const MAX_EXPORT_ROWS = 100_000;

const FOR_DASHBOARDS = { method: 'GET', permission: 'analytics:read', embeddable: true } as const;

const period = z.object({ from: z.iso.date(), to: z.iso.date() });
const values = z.record(z.string(), z.number());
const output = resource(
  'AnalyticsReport',
  {
    period,
    comparedWith: period.nullable(),
    interval: z.enum(['minute', ...INTERVALS]).nullable(),
    rows: z.array(
      z.object({
        key: z.string().nullable().describe('Null for the total, and for the group of the unknown.'),
        label: z.string().nullable().describe('The name of what the key is the id of.'),
        values,
        previous: values.nullable().describe('In the period that it is compared with.'),
      }),
    ),
    total: z.int().describe('Of rows, on all pages.'),
    page: z.int(),
    totalPages: z.int(),
  },
  {
    period: { from: '2027-03-08', to: '2027-03-14' },
    comparedWith: null,
    interval: null,
    rows: [{ key: 'DE', label: null, values: { plays: 412, minutesViewed: 5230.5 }, previous: null }],
    total: 1,
    page: 1,
    totalPages: 1,
  },
);

const reportOf = <const Name extends ReportName>(name: Name, summary: string) =>
  operation({
    ...FOR_DASHBOARDS,
    path: `/analytics/${name}` as const,
    summary,
    description: `Its metrics are ${metricNamesOf(REPORTS[name]).join(', ')}.`,
    query: z.strictObject({
      ...queryShapeOf(REPORTS[name]),
      page: z.coerce.number<number>().int().min(1).max(1_000_000).default(1),
      pageSize: z.coerce.number<number>().int().min(1).max(1000).default(30),
    }),
    output,
    handle: ({ scope, query }) => answer(scope, REPORTS[name], query, query.page, query.pageSize),
  });

export const getPlaybackReport = reportOf('playback', 'Report on plays, viewers and what they did');
export const getRealTimeReport = reportOf('real-time', 'Report on the last 30 minutes of playback');
export const getReactionsReport = reportOf('reactions', 'Report on live reactions');
export const getContributionsReport = reportOf('contributions', 'Report on the entries that were added');
export const getBandwidthReport = reportOf('bandwidth', 'Report on the bytes that were served');
export const getStorageReport = reportOf('storage', 'Report on the bytes that are stored');
export const getMessagingReport = reportOf('messaging', 'Report on bulk messages');
export const getModerationReport = reportOf('moderation', 'Report on flags, decisions and analyses');
export const getDistributionReport = reportOf('distribution', 'Report on what went to partners');
export const getTalksReport = reportOf('talks', 'Report on the call for papers');
export const getAppsReport = reportOf('apps', "Report on host pages' own events");

export const exportAnalytics = operation({
  ...FOR_DASHBOARDS,
  path: '/analytics/export',
  summary: 'Download all rows of a report as CSV',
  description: 'It takes the parameters of the report that it names.',
  query: z.strictObject({
    report: z.enum(Object.keys(REPORTS) as ReportName[]).default('playback'),
    ...queryShapeOf(...Object.values(REPORTS)),
  }),
  output: fileAnswer('text/csv'),
  async handle({ scope, query: { report: name, ...query } }) {
    // Each parameter suits some report. This is for those that do not suit the one named.
    const asGiven = Object.fromEntries(Object.entries(query).map(([field, value]) => [field, String(value)]));
    parseInput(z.strictObject(queryShapeOf(REPORTS[name])), asGiven, 'query');
    const { rows, total, metrics, ...times } = await answer(scope, REPORTS[name], query, 1, MAX_EXPORT_ROWS);
    if (total > MAX_EXPORT_ROWS)
      throw invalidField(
        'groupBy',
        'tooManyRows',
        `A file has at most ${grouped(MAX_EXPORT_ROWS)} rows. Add a filter.`,
      );

    const { groupBy } = query;
    const earlier = times.comparedWith ? metrics : [];
    const keyColumns = groupBy ? [groupBy, ...(REPORTS[name].dimensions[groupBy]?.labels ? ['name'] : [])] : [];
    const content = csvLines([
      [...keyColumns, ...metrics, ...earlier.map((metric) => `previous.${metric}`)],
      ...rows.map((row) => [
        ...[row.key, row.label].slice(0, keyColumns.length),
        ...metrics.map((metric) => row.values[metric] ?? null),
        ...earlier.map((metric) => row.previous?.[metric] ?? null),
      ]),
    ]);
    return {
      content: BYTE_ORDER_MARK + content,
      contentType: 'text/csv; charset=utf-8',
      version: hashOf(content),
      filename: `${name}-${groupBy ?? 'total'}-${times.period.from}-${times.period.to}.csv`,
    };
  },
});
