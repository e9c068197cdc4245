import { metricNamesOf, type Report } from '../../db/analytics/reports/definition.js';
import { readRanking, readSeries, readTotals } from '../../db/analytics/run-report.js';
import { findBeginning } from '../../db/analytics/subjects.js';
import type { Scope } from '../../db/database.js';
import {
  comparedPeriod,
  intervalFor,
  isSincePreset,
  presetPeriod,
  recentSpan,
  spanOf,
  type Interval,
  type Period,
} from '../../domain/analytics/period.js';
import { invalidField } from '../../domain/engine/problem.js';
import { wallClockOf } from '../../domain/engine/zoned-time.js';
import type { ReportQuery } from './report-query.js';

async function periodOf(scope: Scope, query: ReportQuery): Promise<Period> {
  const { dateBy = 'last30days', dateFrom, dateTo, timeZone } = query;
  const today = wallClockOf(new Date(), timeZone).date;
  if (dateFrom ?? dateTo) {
    if (query.dateBy) throw invalidField('dateBy', 'twoPeriods', 'Give dateBy or dateFrom, and not both.');
    if (!dateFrom) throw invalidField('dateFrom', 'required', 'dateTo needs it.');
    if (dateFrom > (dateTo ?? today)) throw invalidField('dateFrom', 'endsBeforeStart', 'It is after the last day.');
    return { from: dateFrom, to: dateTo ?? today };
  }
  if (!isSincePreset(dateBy)) return presetPeriod(dateBy, today);
  const from = wallClockOf(await findBeginning(scope, dateBy, query), timeZone).date;
  return { from: from < today ? from : today, to: today };
}

async function timesOf(scope: Scope, { isRecent }: Report, query: ReportQuery) {
  const { timeZone, compareTo } = query;
  const isSeries = query.groupBy === 'time';
  if (isRecent) {
    const span = recentSpan(new Date());
    const period = { from: wallClockOf(span.start, timeZone).date, to: wallClockOf(new Date(), timeZone).date };
    const interval: Interval | null = isSeries ? 'minute' : null;
    return { period, comparedWith: null, interval, span, compared: undefined };
  }
  const period = await periodOf(scope, query);
  const comparedWith = compareTo ? comparedPeriod(period, compareTo) : null;
  const interval = isSeries ? (query.interval ?? intervalFor(period)) : undefined;
  return {
    period,
    comparedWith,
    interval: interval ?? null,
    span: spanOf(period, timeZone, interval),
    compared: comparedWith ? spanOf(comparedWith, timeZone, interval) : undefined,
  };
}

/** Only a ranking has pages. A series is whole. */
export async function answer(scope: Scope, report: Report, query: ReportQuery, page: number, pageSize: number) {
  if (query.eventPart && !(query.conferenceId ?? query.eventCategory ?? query.eventSessionIds))
    throw invalidField('eventPart', 'needsEvent', 'Name the event too, with conferenceId.');
  const { span, compared, ...times } = await timesOf(scope, report, query);
  const wanted = query.metrics ?? metricNamesOf(report);
  const order = query.sort ?? `-${wanted[0]}`;
  const sort = order.replace(/^-/, '');
  const metrics = [...new Set([...wanted, sort])];
  const question = { report, filters: query, metrics, span, compared };

  const dimension = query.groupBy && report.dimensions[query.groupBy];
  if (!dimension) {
    const rows = await (query.groupBy ? readSeries : readTotals)(scope, question);
    return { ...times, metrics, rows, total: rows.length, page: 1, totalPages: 1 };
  }
  const ranking = { dimension, sort, descending: order !== sort, limit: pageSize, offset: (page - 1) * pageSize };
  const { rows, total } = await readRanking(scope, question, ranking);
  return { ...times, metrics, rows, total, page, totalPages: Math.ceil(total / pageSize) };
}
