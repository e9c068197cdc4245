import type { ActivityOptions, LocalActivityOptions } from '@temporalio/workflow';

// Workers heartbeat for every activity, so a dead worker is noticed this soon however long its step may take.
const shared = {
  heartbeatTimeout: '5s',
  retry: { initialInterval: '500ms', maximumInterval: '3s' },
  // The default reports a step as cancelled while it is still running.
  cancellationType: 'WAIT_CANCELLATION_COMPLETED',
} as const satisfies ActivityOptions;

/** Passing faults are retried without end. A step that throws a `Problem` fails at once. */
export const ACTIVITY_PROFILES = {
  /** A few statements on our own database. */
  database: { ...shared, startToCloseTimeout: '1m' },
  /** One message to an outside service, which may have to wait for a connection. */
  provider: { ...shared, startToCloseTimeout: '15m' },
  /** Requests to an endpoint that may hang, on a queue with so many slots that it holds up no other. */
  endpoint: { ...shared, startToCloseTimeout: '5m', taskQueue: 'webhooks' },
  /** Work on many rows, which picks up where it stopped. */
  batch: { ...shared, startToCloseTimeout: '1h' },
  /** A large file on its way in or out. */
  transfer: { ...shared, startToCloseTimeout: '24h' },
  /** Work for ffmpeg or a local model, of which a worker does only a few at a time. */
  media: { ...shared, startToCloseTimeout: '24h', taskQueue: 'media' },
} as const satisfies Record<string, ActivityOptions>;

/** Spares a quick step its trip through the server. Local retries would fill the history, so fall back on a profile. */
export const ONE_LOCAL_TRY = {
  startToCloseTimeout: '3s',
  retry: { maximumAttempts: 1 },
} satisfies LocalActivityOptions;
