const DAY_MS = 86_400_000;

/** A clock is slow to make and to read, and a schedule asks about one zone and a few times over and over. */
let latest: { timeZone: string; clock: Intl.DateTimeFormat; offsets: Map<number, number> } | undefined;
const MAX_KEPT_OFFSETS = 5000;

/** Intl takes BST for Bangladesh, and EST for a zone with no summer time. */
const MISLEADING_ABBREVIATION = /^(?!UTC|GMT|[CEW]ET)[A-Z]{3}$/i;

/** The zone's name with its capitals, which other programs insist on. Nothing for what is no zone. */
export function timeZoneNamed(name: string): string | undefined {
  if (MISLEADING_ABBREVIATION.test(name)) return undefined;
  try {
    const known = new Intl.DateTimeFormat('en-US', { timeZone: name }).resolvedOptions().timeZone;
    // Intl knows some zones by an older name, such as Asia/Calcutta.
    const isWellSpelledAlias = known.toLowerCase() !== name.toLowerCase() && !/(^|\/)[a-z]|[A-Z]{4}/.test(name);
    return isWellSpelledAlias ? name : known;
  } catch {
    return undefined;
  }
}

export const isTimeZone = (name: string) => timeZoneNamed(name) !== undefined;

/** What the zone's clocks are ahead of UTC at an instant, in milliseconds. */
export function offsetAt(instant: number, timeZone: string): number {
  if (latest?.timeZone !== timeZone)
    latest = {
      timeZone,
      clock: new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
      offsets: new Map(),
    };
  const known = latest.offsets.get(instant);
  if (known !== undefined) return known;

  const written = latest.clock.format(instant);
  const [, sign, hours = 0, minutes = 0] = /GMT(?:([+-])(\d+):(\d+))?/.exec(written) ?? [];
  const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  if (latest.offsets.size >= MAX_KEPT_OFFSETS) latest.offsets.clear();
  latest.offsets.set(instant, offset);
  return offset;
}

/**
 * The instant at which the zone's clocks show a time such as `2027-03-14T09:00`. One that a clock change skips moves on
 * by the gap, so 02:30 becomes 03:30. One that comes twice means the first.
 */
export function instantOf(wallClock: string, timeZone: string): Date {
  const asUtc = Date.parse(`${wallClock}Z`);
  const before = asUtc - offsetAt(asUtc - DAY_MS, timeZone);
  const after = asUtc - offsetAt(asUtc + DAY_MS, timeZone);
  return new Date([before, after].find((instant) => instant + offsetAt(instant, timeZone) === asUtc) ?? before);
}

/** What the zone's clocks show, as `2027-03-14` and `09:00:00`. */
export function wallClockOf(instant: Date, timeZone: string): { date: string; time: string } {
  const shown = new Date(instant.getTime() + offsetAt(instant.getTime(), timeZone)).toISOString();
  return { date: shown.slice(0, 10), time: shown.slice(11, 19) };
}

/** As `2027-03-14T09:00:00-05:00`. */
export function withOffset(instant: Date, timeZone: string): string {
  const { date, time } = wallClockOf(instant, timeZone);
  const offset = offsetAt(instant.getTime(), timeZone);
  return `${date}T${time}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * DAY_MS).toISOString().slice(0, 10);
}

/** For a step that a workflow's clock has found due. */
export const laterOf = (workflowNow: number) => new Date(Math.max(workflowNow, Date.now()));
