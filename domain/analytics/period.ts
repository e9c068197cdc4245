// Periods are whole days on the calendar of the reader's time zone.
import { invalidField } from '../engine/problem.js';
import { addDays, instantOf } from '../engine/zoned-time.js';

/** Both days belong to it. */
export interface Period {
  from: string;
  to: string;
}

export const DATE_PRESETS = [
  'last7days',
  'last30days',
  'last3months',
  'last12months',
  'currentWeek',
  'currentMonth',
  'currentQuarter',
  'currentYear',
  'previousMonth',
  'sinceCreation',
  'sinceFirstBroadcast',
  'sinceLastBroadcast',
] as const;
export type DatePreset = (typeof DATE_PRESETS)[number];
export type SincePreset = Extract<DatePreset, `since${string}`>;

export const isSincePreset = (preset: DatePreset): preset is SincePreset => preset.startsWith('since');

export const COMPARISONS = ['previousPeriod', 'previousMonth', 'previousYear'] as const;
export const INTERVALS = ['hour', 'day', 'week', 'month'] as const;
export type Interval = (typeof INTERVALS)[number] | 'minute';

const HOUR_MS = 3_600_000;
const MAX_BUCKETS = 1500;

const lengthOf = ({ from, to }: Period) => (Date.parse(to) - Date.parse(from)) / (24 * HOUR_MS) + 1;
const mondayOf = (day: string) => addDays(day, -((new Date(day).getUTCDay() + 6) % 7));

function firstOfMonth(day: string, monthsLater = 0): string {
  const date = new Date(day);
  return new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + monthsLater)).toISOString().slice(0, 10);
}

const lastOfMonth = (day: string, monthsLater = 0) => addDays(firstOfMonth(day, monthsLater + 1), -1);

/** A day that the other month lacks becomes its last. */
function addMonths(day: string, months: number): string {
  const [same, last] = [firstOfMonth(day, months).slice(0, 8) + day.slice(8), lastOfMonth(day, months)];
  return same < last ? same : last;
}

export function presetPeriod(preset: Exclude<DatePreset, SincePreset>, today: string): Period {
  if (preset === 'previousMonth') return { from: firstOfMonth(today, -1), to: lastOfMonth(today, -1) };
  const from = {
    last7days: addDays(today, -6),
    last30days: addDays(today, -29),
    last3months: addDays(addMonths(today, -3), 1),
    last12months: addDays(addMonths(today, -12), 1),
    currentWeek: mondayOf(today),
    currentMonth: firstOfMonth(today),
    currentQuarter: firstOfMonth(today, -(new Date(today).getUTCMonth() % 3)),
    currentYear: `${today.slice(0, 4)}-01-01`,
  }[preset];
  return { from, to: today };
}

/** `compareTo` is one of COMPARISONS, or the first day of a period of the same length. */
export function comparedPeriod(period: Period, compareTo: string): Period {
  if (compareTo === 'previousMonth' || compareTo === 'previousYear') {
    const months = compareTo === 'previousMonth' ? -1 : -12;
    const to = period.to === lastOfMonth(period.to) ? lastOfMonth(period.to, months) : addMonths(period.to, months);
    return { from: addMonths(period.from, months), to };
  }
  const from = compareTo === 'previousPeriod' ? addDays(period.from, -lengthOf(period)) : compareTo;
  return { from, to: addDays(from, lengthOf(period) - 1) };
}

export function intervalFor(period: Period): Interval {
  const days = lengthOf(period);
  return days <= 2 ? 'hour' : days <= 93 ? 'day' : days <= 200 ? 'week' : 'month';
}

/** From `start` up to, and without, `end`. Each bucket lasts until the next begins. */
export interface Span {
  start: Date;
  end: Date;
  buckets: { key: string; start: Date }[];
}

export function spanOf(period: Period, timeZone: string, interval?: Interval): Span {
  const startOf = (day: string) => instantOf(`${day}T00:00`, timeZone);
  const [start, end] = [startOf(period.from), startOf(addDays(period.to, 1))];
  if (!interval) return { start, end, buckets: [] };
  if (interval === 'hour' || interval === 'minute') return evenSpan(start, end, HOUR_MS);
  const after = {
    day: (day: string) => addDays(day, 1),
    week: (day: string) => addDays(mondayOf(day), 7),
    month: (day: string) => firstOfMonth(day, 1),
  }[interval];
  const buckets = [];
  for (let day = period.from; day <= period.to; day = after(day))
    requireFew(buckets.push({ key: day, start: startOf(day) }));
  return { start, end, buckets };
}

const RECENT_MINUTES = 30;

/** By the minute, up to the end of the present one. */
export function recentSpan(now: Date): Span {
  const end = (Math.floor(now.getTime() / 60_000) + 1) * 60_000;
  return evenSpan(new Date(end - RECENT_MINUTES * 60_000), new Date(end), 60_000);
}

function evenSpan(start: Date, end: Date, stepMs: number): Span {
  const length = requireFew(Math.ceil((end.getTime() - start.getTime()) / stepMs));
  const starts = Array.from({ length }, (_, index) => new Date(start.getTime() + index * stepMs));
  return { start, end, buckets: starts.map((it) => ({ key: it.toISOString(), start: it })) };
}

function requireFew(buckets: number): number {
  if (buckets <= MAX_BUCKETS) return buckets;
  throw invalidField(
    'interval',
    'tooManyPoints',
    `A series has at most ${MAX_BUCKETS} points. Choose a longer interval.`,
  );
}
