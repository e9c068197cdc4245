import { proxyActivities } from '@temporalio/workflow';
import type { EngineActivities } from '../../activities/engine/index.js';
import { ACTIVITY_PROFILES } from './activity-profiles.js';
import { showStanding } from './standing.js';
import type { SweepResult } from './sweep.contract.js';

const { settleAbandonedRows, forgetExpiredRows } = proxyActivities<EngineActivities>(ACTIVITY_PROFILES.batch);

/** A terminated run gets no chance to write its outcome, so this one does it for it. */
export async function sweep(): Promise<SweepResult> {
  showStanding('sweeping', 'Looking for rows whose run has ended without them.');
  const settled = await settleAbandonedRows();
  const forgotten = await forgetExpiredRows();
  showStanding('completed', `Settled ${settled} and forgot ${forgotten}.`);
  return { settled, forgotten };
}
