import { Cron } from 'croner';
import { messageOf, Problem } from '../../../domain/engine/problem.js';

const invalidCron = (why: string) => new Problem('invalid', 'invalidCron', why);

/**
 * The first time after the given one. As in Vixie cron, a job at fixed hours runs once on the days when the clocks
 * change: right after the gap, or the first time round. One with a wildcard follows real time. Throws on a bad pattern.
 */
export function nextTimeOf({ cron, timeZone }: { cron: string; timeZone: string }, after: Date): Date | null {
  // Croner would take a time of day for a date, and fire once.
  if (cron.includes(':')) throw invalidCron('It is no cron pattern.');
  try {
    return new Cron(cron, { timezone: timeZone, mode: '5-part', fixedTimeRule: 'no-wildcard' }).nextRun(after);
  } catch (error) {
    throw invalidCron(messageOf(error));
  }
}
