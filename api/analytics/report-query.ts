import { z } from 'zod';
import type { FilterName } from '../../db/analytics/filters.js';
import { metricNamesOf, type Report } from '../../db/analytics/reports/definition.js';
import { COMPARISONS, DATE_PRESETS, INTERVALS } from '../../domain/analytics/period.js';
import { DEVICES, ENTRY_SOURCES } from '../../domain/analytics/playback-event.js';
import { MEDIA_TYPES } from '../../domain/media/entry.js';
import { id, integerIdText, text, timeZone, userName } from '../http/fields.js';
import { by } from '../http/lists.js';

const day = z.iso
  .date('Give a day, such as 2027-03-14.')
  .refine((given) => given >= '1971' && given < '2100', 'Give a day from 1971 to 2099.');

const FILTERS = {
  entryIds: by.anyOf(id),
  categoryIds: by.anyOf(integerIdText).describe('With the categories below them.'),
  ownerIds: by.anyOf(userName),
  tags: by.anyOf(text(200)),
  mediaTypes: by.anyOf(z.enum(MEDIA_TYPES)),
  sources: by.anyOf(z.enum(ENTRY_SOURCES)),
  conferenceId: id.optional().describe('The entries whose referenceId is one of its talks, and those of its category.'),
  eventCategory: text(1000).min(1).optional().describe("The full name of one more category with the event's content."),
  eventSessionIds: by.anyOf(id).describe('More entries that are sessions of the event.'),
  eventPart: z.enum(['sessions', 'onDemand']).optional(),
  userIds: by.anyOf(userName).describe('The viewers.'),
  devices: by.anyOf(z.enum(DEVICES)),
  domains: by.anyOf(text(253).toLowerCase()),
  countries: by.anyOf(z.string().toUpperCase().length(2)),
} satisfies Record<FilterName, z.ZodType>;

const DATES = {
  dateBy: z.enum(DATE_PRESETS).optional().describe('By default last30days.'),
  dateFrom: day.optional().describe('The first day, in place of dateBy.'),
  dateTo: day.optional().describe('The last day. By default today.'),
  compareTo: z
    .union([z.enum(COMPARISONS), day], `Give ${COMPARISONS.join(', ')} or a day.`)
    .optional()
    .describe('Or the first day of a period of the same length.'),
  interval: z.enum(INTERVALS).optional().describe('With groupBy=time. By default one that suits the period.'),
};

/** The query of one report, or of any of several. */
export function queryShapeOf(...reports: Report[]) {
  const unique = (namesOf: (report: Report) => readonly string[]) => [...new Set(reports.flatMap(namesOf))];
  const [metrics, filters] = [unique(metricNamesOf), unique((report) => report.filters)];
  const ownFilters = Object.fromEntries(Object.entries(FILTERS).filter(([name]) => filters.includes(name)));
  return {
    groupBy: z
      .enum(['time', ...unique(({ dimensions }) => Object.keys(dimensions))])
      .optional()
      .describe('Without it, the one row is the total.'),
    metrics: by.anyOf(z.enum(metrics)).describe('By default all. A group in which all of them are zero is left out.'),
    sort: z
      .enum(metrics.flatMap((name) => [name, `-${name}`]))
      .optional()
      .describe('By default the first metric, descending.'),
    timeZone: timeZone.default('UTC'),
    // What a report does not take is missing at run time, and so is refused.
    ...((reports.every(({ isRecent }) => isRecent) ? {} : DATES) as typeof DATES),
    ...(ownFilters as typeof FILTERS),
  };
}

export type ReportQuery = z.output<z.ZodObject<ReturnType<typeof queryShapeOf>>>;
