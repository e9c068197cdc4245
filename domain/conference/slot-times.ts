// A slot is two instants. People give and read it by the conference's clocks.
import { Problem } from '../engine/problem.js';
import { addDays, instantOf, wallClockOf } from '../engine/zoned-time.js';

const HOUR_MS = 3_600_000;
/** frab writes a duration with two digits for the hours. */
export const MAX_SLOT_HOURS = 99;
/** Past this, an end before the start is more likely a slip than a night's work. */
const OVERNIGHT_HOURS = 12;

export interface Span {
  startsAt: Date;
  endsAt: Date;
}

export type GivenTimes = Partial<Span & Record<'slotDate' | 'startTime' | 'endDate' | 'endTime', string>>;

export function wallClocksOf({ startsAt, endsAt }: Span, timeZone: string) {
  const [start, end] = [wallClockOf(startsAt, timeZone), wallClockOf(endsAt, timeZone)];
  return { slotDate: start.date, startTime: start.time, endDate: end.date, endTime: end.time };
}

function refuse(field: string, rule: string, message: string): never {
  throw new Problem('unprocessable', rule, `${field}: ${message}`, { errors: [{ field, rule, message }] });
}

function existingInstant(field: string, date: string, time: string, timeZone: string): Date {
  const instant = instantOf(`${date}T${time}`, timeZone);
  if (wallClockOf(instant, timeZone).time.startsWith(time)) return instant;
  return refuse(field, 'timeSkipped', `The clocks of ${timeZone} skip ${time} on ${date}. Choose another time.`);
}

/** A slot that is given only a new start keeps its length. */
export function spanOf(given: GivenTimes, timeZone: string, stored?: Span): Span {
  const was = stored && wallClocksOf(stored, timeZone);
  const needed = (field: 'slotDate' | 'startTime' | 'endTime') =>
    given[field] ??
    was?.[field] ??
    refuse(field, 'required', 'Give slotDate, startTime and endTime, or startsAt and endsAt.');
  if ((given.startsAt && (given.slotDate ?? given.startTime)) || (given.endsAt && (given.endDate ?? given.endTime)))
    refuse(given.startsAt ? 'startsAt' : 'endsAt', 'timeGivenTwice', 'Give either the instant, or the date and time.');

  const keptStart = (given.slotDate ?? given.startTime) ? undefined : stored?.startsAt;
  const startsAt =
    given.startsAt ?? keptStart ?? existingInstant('startTime', needed('slotDate'), needed('startTime'), timeZone);
  const keptLength = stored && !(given.endDate ?? given.endTime) ? lengthOf(stored) : undefined;
  const endsAt =
    given.endsAt ??
    (keptLength === undefined
      ? endByClock(startsAt, given.endDate, needed('endTime'), timeZone)
      : new Date(startsAt.getTime() + keptLength));

  const [field, length] = [given.endsAt ? 'endsAt' : 'endTime', lengthOf({ startsAt, endsAt })];
  if (length <= 0) refuse(field, 'endNotAfterStart', 'A slot must end after it starts.');
  if (length > MAX_SLOT_HOURS * HOUR_MS) refuse(field, 'slotTooLong', `A slot lasts ${MAX_SLOT_HOURS} hours at most.`);
  return { startsAt, endsAt };
}

export const lengthOf = ({ startsAt, endsAt }: Span) => endsAt.getTime() - startsAt.getTime();

function endByClock(startsAt: Date, endDate: string | undefined, endTime: string, timeZone: string): Date {
  const start = wallClockOf(startsAt, timeZone);
  if (endDate ?? endTime.slice(0, 5) >= start.time.slice(0, 5))
    return existingInstant('endTime', endDate ?? start.date, endTime, timeZone);
  const endsAt = existingInstant('endTime', addDays(start.date, 1), endTime, timeZone);
  if (lengthOf({ startsAt, endsAt }) <= OVERNIGHT_HOURS * HOUR_MS) return endsAt;
  return refuse(
    'endTime',
    'endNotAfterStart',
    'It is before the start. If the slot really ends the next day, give endDate.',
  );
}
