import { NativeConnection, Worker } from '@temporalio/worker';
import { SmtpPool } from '../adapters/smtp/smtp-pool.js';
import { unreachableTemporal } from '../adapters/temporal/temporal-gateway.js';
import type { TaskQueue } from '../domain/engine/workflow-command.js';
import { required, type Config } from '../runtime/config.js';
import { WORKFLOW_BUNDLE } from '../runtime/package-paths.js';
import type { Services } from '../runtime/services.js';
import { allActivities } from './activities.js';
import { guardActivity } from './activity-guard.js';

export interface RunningWorker {
  /** Settles when the worker has stopped, and rejects if it could not go on. */
  finished: Promise<void>;
  stop(): Promise<void>;
}

/** The queues that have workflows. */
const TASK_QUEUES: TaskQueue[] = ['bulk'];

export async function startWorker(config: Config, services: Services): Promise<RunningWorker> {
  const smtp = new SmtpPool({
    url: required(config, 'SMTP_URL'),
    connections: config.SMTP_CONNECTIONS,
    timeoutMs: config.SMTP_TIMEOUT_SECONDS * 1000,
  });
  const activities = allActivities({ ...services, smtp });
  const address = required(config, 'TEMPORAL_ADDRESS');
  const connection = await NativeConnection.connect({ address }).catch((error: unknown) => {
    throw unreachableTemporal(address, error);
  });
  const workers = await Promise.all(
    TASK_QUEUES.map((taskQueue) =>
      Worker.create({
        connection,
        taskQueue,
        activities,
        namespace: config.TEMPORAL_NAMESPACE,
        workflowBundle: { codePath: WORKFLOW_BUNDLE },
        interceptors: { activity: [guardActivity] },
        // Cancellation reaches an activity in the answer to a heartbeat.
        maxHeartbeatThrottleInterval: '500ms',
        // After a crash, a run waits this long for the dead worker that had it cached.
        stickyQueueScheduleToStartTimeout: '2s',
        shutdownForceTime: '20s',
      }),
    ),
  );

  services.outbox.keepRelaying();
  const finished = Promise.all(workers.map((worker) => worker.run())).then(async () => {
    smtp.close();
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
