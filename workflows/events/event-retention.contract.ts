/** Started every hour by the schedule `event-retention`. */
export const eventRetentionContract = {
  type: 'eventRetention',
  scheduleId: 'event-retention',
  taskQueue: 'bulk',
  summary: 'Remove events that are older than their account keeps them',
} as const;
