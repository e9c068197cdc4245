import { VISIBLE_STATUSES } from '../moderation/moderation-status.js';
import type { EntryDescription } from './entry-description.js';

type Standing = Pick<EntryDescription, 'status' | 'moderationStatus' | 'startsAt' | 'endsAt'>;

/** Whether viewers may know of the entry. It may still be processing. */
function isVisible({ moderationStatus, startsAt, endsAt }: Standing, now = new Date()): boolean {
  const isOn = (!startsAt || startsAt <= now) && (!endsAt || endsAt > now);
  return isOn && VISIBLE_STATUSES.includes(moderationStatus);
}

export function isPlayable(entry: Standing, now = new Date()): boolean {
  return entry.status === 'ready' && isVisible(entry, now);
}
