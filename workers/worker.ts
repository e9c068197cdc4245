import type { Context } from '@temporalio/activity';
import { NativeConnection, Worker, type WorkerOptions } from '@temporalio/worker';
import { MailOutlets } from '../activities/messaging/mail-outlets.js';
import { singleMails } from '../activities/messaging/single-mails.js';
import { secretBox } from '../adapters/secret-box.js';
import { unusableTemporal } from '../adapters/temporal/temporal-gateway.js';
import type { AdmitOperation } from '../db/events/automations/step-operations.js';
import { messageOf } from '../domain/engine/problem.js';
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
import { observeActivity, traceSinks } from './observed-work.js';
import { announcePresence } from './presence.js';

export interface RunningWorker {
  /** Settles when the worker has stopped, and rejects if it could not go on. */
  finished: Promise<void>;
  /** Takes no more work, and gives the steps at hand DRAIN_SECONDS before it asks them to stop. */
  stop(): Promise<void>;
  /** Why it is not fit for work, if it is not. */
  findFault(): Promise<string | undefined>;
}

/** Activity slots on the bulk queue that rounds of sending can never fill. */
const OTHER_BULK_SLOTS = 100;
/** Each takes one slot, however many of its requests hang. */
const ENDPOINTS_AT_ONCE = 1_000;
/** For a step that was asked to stop, to finish the mail on its way and note where it stands. */
const WIND_DOWN_MS = 20_000;

export const WORKER_OPTIONS = {
  interceptors: { activity: [guardActivity] },
  // Cancellation reaches an activity in the answer to a heartbeat.
  maxHeartbeatThrottleInterval: '500ms',
  // After a crash, a run waits this long for the dead worker that had it cached.
  stickyQueueScheduleToStartTimeout: '2s',
} satisfies Partial<WorkerOptions>;

export async function startWorker(
  config: Config,
  services: Services,
  admitOperation: AdmitOperation,
): Promise<RunningWorker> {
  const { temporal, telemetry } = services;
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
      onAnswer: (kind, outcome) => telemetry.metrics?.mails.inc({ kind, outcome }),
    },
  );
  const activities = allActivities({
    ...services,
    ...linkSenders(config, singleMails(services.db, mailOutlets, config.MAIL_FROM), telemetry),
    admitOperation,
    mailOutlets,
    roundSlots: new RoundSlots(config.SENDS_PER_WORKER),
    secrets,
    publicUrl: required(config, 'PUBLIC_URL'),
    mailFrom: config.MAIL_FROM,
  });
  const { address, namespace, access } = temporal.settings;
  const connection = await NativeConnection.connect({ ...access, address }).catch(async (error: unknown) => {
    // The client tells the cause better.
    await temporal.requireAccess();
    throw unusableTemporal(temporal.settings, error);
  });
  const withWorkflows = { workflowBundle: { codePath: WORKFLOW_BUNDLE }, sinks: traceSinks(telemetry.tracing) };
  const queues: Record<TaskQueue, Partial<WorkerOptions>> = {
    interactive: withWorkflows,
    bulk: { ...withWorkflows, maxConcurrentActivityTaskExecutions: config.SENDS_PER_WORKER + OTHER_BULK_SLOTS },
    media: { maxConcurrentActivityTaskExecutions: config.MEDIA_CONCURRENCY },
    webhooks: { maxConcurrentActivityTaskExecutions: ENDPOINTS_AT_ONCE },
  };
  const observers =
    telemetry.metrics || telemetry.tracing ? [(context: Context) => observeActivity(telemetry, context)] : [];
  const workers = await Promise.all(
    [...new Set(config.TASK_QUEUES)].map((taskQueue) =>
      Worker.create({
        ...WORKER_OPTIONS,
        ...queues[taskQueue],
        connection,
        namespace,
        taskQueue,
        activities,
        interceptors: { activity: [...observers, guardActivity] },
        shutdownGraceTime: config.DRAIN_SECONDS * 1000,
        shutdownForceTime: config.DRAIN_SECONDS * 1000 + WIND_DOWN_MS,
      }),
    ),
  );

  services.outbox.keepRelaying();
  const dispatcher = new EventDispatcher(services, SUBSCRIBER_KINDS);
  const presence = await announcePresence(required(config, 'DATABASE_URL'), config.TASK_QUEUES);
  const finished = Promise.all(workers.map((worker) => worker.run())).then(async () => {
    await dispatcher.stop();
    mailOutlets.close();
    await connection.close();
  });
  return {
    finished,
    async stop() {
      for (const worker of workers) if (worker.getState() === 'RUNNING') worker.shutdown();
      await Promise.all([presence.end(), finished]);
    },
    async findFault() {
      if (workers.some((worker) => worker.getState() !== 'RUNNING')) return 'The worker is stopping.';
      if (!presence.isKnown) return 'Postgres does not answer.';
      return temporal.requireAccess(1).then(() => undefined, messageOf);
    },
  };
}
