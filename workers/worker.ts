import { NativeConnection, Worker, type WorkerOptions } from '@temporalio/worker';
import { MailOutlets } from '../activities/messaging/mail-outlets.js';
import { singleMails } from '../activities/messaging/single-mails.js';
import { secretBox } from '../adapters/secret-box.js';
import { unreachableTemporal } from '../adapters/temporal/temporal-gateway.js';
import type { AdmitOperation } from '../db/events/automations/step-operations.js';
import type { TaskQueue } from '../domain/engine/workflow-command.js';
import { RoundSlots } from '../domain/messaging/round-slots.js';
import { required, type Config } from '../runtime/config.js';
import { EventDispatcher } from '../runtime/event-dispatcher.js';
import { WORKFLOW_BUNDLE } from '../runtime/package-paths.js';
import type { Services } from '../runtime/services.js';
import { allActivities } from './activities.js';
import { guardActivity } from './activity-guard.js';
import { SUBSCRIBER_KINDS } from './event-subscribers.js';
import { linkSenders } from './link-senders.js';

export interface RunningWorker {
  /** Settles when the worker has stopped, and rejects if it could not go on. */
  finished: Promise<void>;
  stop(): Promise<void>;
}

/** Activity slots on the bulk queue that rounds of sending can never fill. */
const OTHER_BULK_SLOTS = 100;
/** Each takes one slot, however many of its requests hang. */
const ENDPOINTS_AT_ONCE = 1_000;

export const WORKER_OPTIONS = {
  interceptors: { activity: [guardActivity] },
  // Cancellation reaches an activity in the answer to a heartbeat.
  maxHeartbeatThrottleInterval: '500ms',
  // After a crash, a run waits this long for the dead worker that had it cached.
  stickyQueueScheduleToStartTimeout: '2s',
  shutdownForceTime: '20s',
} satisfies Partial<WorkerOptions>;

export async function startWorker(
  config: Config,
  services: Services,
  admitOperation: AdmitOperation,
): Promise<RunningWorker> {
  const secrets = secretBox(required(config, 'SECRET_KEY'));
  const mailOutlets = new MailOutlets(
    { ...services, secrets },
    {
      serverRelay: {
        url: required(config, 'SMTP_URL'),
        connections: config.SMTP_CONNECTIONS,
        ratePerSecond: config.SMTP_RATE_PER_SECOND ?? null,
      },
      sendGridUrls: { GLOBAL: config.SENDGRID_API_URL, EU: config.SENDGRID_EU_API_URL },
      timeoutMs: config.SMTP_TIMEOUT_SECONDS * 1000,
    },
  );
  const activities = allActivities({
    ...services,
    ...linkSenders(config, singleMails(services.db, mailOutlets, config.MAIL_FROM)),
    admitOperation,
    mailOutlets,
    roundSlots: new RoundSlots(config.SENDS_PER_WORKER),
    secrets,
    publicUrl: required(config, 'PUBLIC_URL'),
    mailFrom: config.MAIL_FROM,
  });
  const address = required(config, 'TEMPORAL_ADDRESS');
  const connection = await NativeConnection.connect({ address }).catch((error: unknown) => {
    throw unreachableTemporal(address, error);
  });
  const withWorkflows = { workflowBundle: { codePath: WORKFLOW_BUNDLE } };
  const queues: Record<TaskQueue, Partial<WorkerOptions>> = {
    interactive: withWorkflows,
    bulk: { ...withWorkflows, maxConcurrentActivityTaskExecutions: config.SENDS_PER_WORKER + OTHER_BULK_SLOTS },
    media: { maxConcurrentActivityTaskExecutions: config.MEDIA_CONCURRENCY },
    webhooks: { maxConcurrentActivityTaskExecutions: ENDPOINTS_AT_ONCE },
  };
  const workers = await Promise.all(
    Object.entries(queues).map(([taskQueue, options]) =>
      Worker.create({
        ...WORKER_OPTIONS,
        ...options,
        connection,
        taskQueue,
        activities,
        namespace: config.TEMPORAL_NAMESPACE,
      }),
    ),
  );

  services.outbox.keepRelaying();
  const dispatcher = new EventDispatcher(services, SUBSCRIBER_KINDS);
  const finished = Promise.all(workers.map((worker) => worker.run())).then(async () => {
    await dispatcher.stop();
    mailOutlets.close();
    await connection.close();
  });
  return {
    finished,
    stop() {
      for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
      return finished;
    },
  };
}
