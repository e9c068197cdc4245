// What to tell people when a published talk is no longer where they last heard.
import type { ScheduleChange, SessionDetails } from '../inbox/schedule-change.js';

/** A burst of edits that never pauses is announced after this many quiet periods. */
const MAX_QUIET_PERIODS = 12;

/** Times are in ISO 8601. */
export interface Place {
  startsAt: string;
  endsAt: string;
  trackId: string;
  trackName: string;
}

const isSameTime = (a: Place, b: Place) => a.startsAt === b.startsAt && a.endsAt === b.endsAt;

/** A room that gets a new name is the same room. */
export const isSamePlace = (a: Place | null, b: Place | null) =>
  a && b ? isSameTime(a, b) && a.trackId === b.trackId : a === b;

export const areAllPast = (places: (Place | null)[], now: Date) =>
  !places.some((it) => it && new Date(it.endsAt) > now);

export function announcementTime(firstEditAt: Date, now: Date, quietSeconds: number): Date {
  const quietMs = quietSeconds * 1000;
  return new Date(Math.min(now.getTime() + quietMs, firstEditAt.getTime() + MAX_QUIET_PERIODS * quietMs));
}

const detailsOf = (place: Place | null): SessionDetails =>
  place ? { scheduledTime: place.startsAt, endTime: place.endsAt, location: place.trackName } : {};

/** Nothing if the talk is back where it was, or if both places lie in the past. */
export function changeBetween(
  told: Place | null,
  latest: Place | null,
  { isStillAccepted, now }: { isStillAccepted: boolean; now: Date },
): Pick<ScheduleChange, 'changeType' | 'originalData' | 'newData'> | undefined {
  if (isSamePlace(told, latest) || areAllPast([told, latest], now)) return undefined;
  const before = told && latest?.trackId === told.trackId ? { ...told, trackName: latest.trackName } : told;
  const data = { originalData: detailsOf(before), newData: detailsOf(latest) };
  if (!latest) return { ...data, changeType: isStillAccepted ? 'postponement' : 'cancellation' };
  if (!before || !isSameTime(before, latest)) return { ...data, changeType: 'time' };
  return before.trackName === latest.trackName ? undefined : { ...data, changeType: 'location' };
}
