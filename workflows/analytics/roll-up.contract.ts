/** Started every minute by the schedule `analytics-roll-up`. */
export const analyticsRollUpContract = {
  type: 'analyticsRollUp',
  scheduleId: 'analytics-roll-up',
  taskQueue: 'bulk',
  summary: 'Add new playback events to the roll-ups, and remove old ones',
} as const;
