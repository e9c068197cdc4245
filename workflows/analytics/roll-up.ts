import { proxyActivities } from '@temporalio/workflow';
import type { AnalyticsActivities } from '../../activities/analytics/index.js';
import { counted } from '../../domain/engine/wording.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';

const { rollUpPlayback, forgetAnalyticsEvents } = proxyActivities<AnalyticsActivities>(ACTIVITY_PROFILES.batch);

export async function analyticsRollUp(): Promise<{ rolledUp: number; removed: number }> {
  showStanding('rollingUp', 'Adding new playback events to the roll-ups.');
  const rolledUp = await rollUpPlayback();
  showStanding('removing', 'Removing events that are no longer needed.');
  const removed = await forgetAnalyticsEvents();
  showStanding('completed', `Rolled up ${counted(rolledUp, 'event')}, and removed ${counted(removed, 'old one')}.`);
  return { rolledUp, removed };
}
