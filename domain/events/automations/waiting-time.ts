import { z } from 'zod';
import { invalidField } from '../../engine/problem.js';
import { instantOf, isTimeZone } from '../../engine/zoned-time.js';
import { LIMITS } from './definition.js';

const UNIT_MS: Record<string, number> = { w: 604_800_000, d: 86_400_000, h: 3_600_000, m: 60_000, s: 1_000 };
const LONGEST_MS = LIMITS.waitDays * 86_400_000;

export function readDuration(field: string, given: unknown): number {
  const written = typeof given === 'string' && /^(\d{1,9}(\.\d{1,9})?[wdhms] ?){1,5}$/.test(given) ? given : '';
  const parts = [...written.matchAll(/([\d.]+)(\w)/g)];
  const total = parts.reduce((sum, [, count, unit = '']) => sum + Number(count) * (UNIT_MS[unit] ?? 0), 0);
  if (written && total <= LONGEST_MS) return Math.round(total);
  const message = `Give a duration such as 90s, 1h30m, 3d or 1w, of at most ${LIMITS.waitDays} days.`;
  throw invalidField(field, 'invalidDuration', message);
}

const withOffset = z.iso.datetime({ offset: true });
const wallClock = z.iso.datetime({ local: true }).regex(/T[\d:.]+$/);

function instantFrom(given: unknown, timeZone: unknown): number | undefined {
  if (typeof given !== 'string') return undefined;
  if (withOffset.safeParse(given).success) return Date.parse(given);
  const isZoned = wallClock.safeParse(given).success && typeof timeZone === 'string' && isTimeZone(timeZone);
  return isZoned ? instantOf(given, timeZone).getTime() : undefined;
}

/** A time that has passed means now. */
export function readTime(given: unknown, timeZone: unknown, now: number): number {
  const instant = instantFrom(given, timeZone);
  if (instant !== undefined && instant <= now + LONGEST_MS) return Math.max(instant, now);
  throw invalidField(
    'until',
    'invalidTime',
    `Give a time within ${LIMITS.waitDays} days, as 2027-03-14T09:00:00Z, or as 2027-03-14T09:00 with an IANA timeZone.`,
  );
}
