/** Started every minute by the schedule of the same name. */
export const sweepContract = {
  type: 'sweep',
  scheduleId: 'sweep',
  taskQueue: 'bulk',
  summary: 'Settle rows whose run has ended, and forget what has expired',
} as const;

export interface SweepResult {
  settled: number;
  forgotten: number;
}
