import { proxyActivities } from '@temporalio/workflow';
import type { EventsActivities } from '../../activities/events/index.js';
import { counted } from '../../domain/engine/wording.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';

const { forgetOldEvents } = proxyActivities<EventsActivities>(ACTIVITY_PROFILES.batch);

/** Apart from the sweep, which must not wait while a million events are removed. Returns how many were. */
export async function eventRetention(): Promise<number> {
  showStanding('removing', "Removing events that are older than their account's eventRetentionDays.");
  const removed = await forgetOldEvents(Date.now());
  showStanding('completed', `Removed ${counted(removed, 'event')}.`);
  return removed;
}
