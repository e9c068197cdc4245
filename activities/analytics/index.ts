import { cancellationSignal } from '@temporalio/activity';
import { forgetSpentEvents, rollUpBatch } from '../../db/analytics/roll-ups.js';
import type { ActivityDependencies } from '../engine/dependencies.js';

export type AnalyticsActivities = ReturnType<typeof analyticsActivities>;

export function analyticsActivities({ db }: ActivityDependencies) {
  return {
    /** It ends at the first batch that is not full, since on a busy server none would be empty. */
    async rollUpPlayback(): Promise<number> {
      for (let total = 0; ;) {
        cancellationSignal().throwIfAborted();
        const { count, isFull } = await rollUpBatch(db);
        total += count;
        if (!isFull) return total;
      }
    },

    async forgetAnalyticsEvents(): Promise<number> {
      const [now, signal] = [new Date(), cancellationSignal()];
      let total = 0;
      for (let removed = Infinity; removed > 0; total += removed) {
        signal.throwIfAborted();
        removed = await forgetSpentEvents(db, now);
      }
      return total;
    },
  };
}
