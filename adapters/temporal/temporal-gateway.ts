import { setTimeout as sleep } from 'node:timers/promises';
import {
  Client,
  Connection,
  defaultGrpcRetryOptions,
  makeGrpcRetryInterceptor,
  WorkflowExecutionAlreadyStartedError,
  WorkflowNotFoundError,
} from '@temporalio/client';
import proto from '@temporalio/proto';
import { Problem } from '../../domain/engine/problem.js';
import {
  startOptionsOf,
  type OutboxReceipt,
  type TaskQueue,
  type WorkflowCommand,
} from '../../domain/engine/workflow-command.js';

export interface TemporalSettings {
  address: string;
  namespace: string;
  uiUrl?: string | undefined;
}

const CALL_TIMEOUT_MS = 3_000;
const TIMER_SLACK_MS = 20;
/** A live worker polls anew at least once a minute. */
const POLLER_AGE_LIMIT_MS = 70_000;

export function unreachableTemporal(address: string | undefined, cause: unknown): Problem {
  const message = `Temporal does not answer at ${address}. Start it, or correct TEMPORAL_ADDRESS.`;
  return new Problem('unavailable', 'temporalUnreachable', message, { cause });
}

/** All that Callboard asks of Temporal from outside a workflow. It connects on first use, so it starts without it. */
export class TemporalGateway {
  readonly client: Client;
  readonly connection: Connection;
  #closing = false;
  #lastRetryAt = 0;

  constructor(private readonly settings: TemporalSettings) {
    this.connection = Connection.lazy({
      address: settings.address,
      interceptors: [this.#retriesUntilClosed()],
      // gRPC's own back-off grows to two minutes, for which commands would wait after Temporal is back.
      channelArgs: { 'grpc.initial_reconnect_backoff_ms': 100, 'grpc.max_reconnect_backoff_ms': 500 },
    });
    this.client = new Client({ connection: this.connection, namespace: settings.namespace });
  }

  /** Safe to repeat: a second start is ignored, and a signal from the outbox only tells a run to look at its row. */
  async deliver(command: WorkflowCommand, outboxId: number): Promise<void> {
    const { workflowType, signal } = command;
    const options = startOptionsOf(command);
    const receipt: OutboxReceipt = { outboxId };
    try {
      await this.promptly<unknown>(() =>
        signal
          ? this.client.workflow.signalWithStart(workflowType, { ...options, signal, signalArgs: [receipt] })
          : this.client.workflow.start(workflowType, { ...options, workflowIdReusePolicy: 'REJECT_DUPLICATE' }),
      );
    } catch (error) {
      if (signal || !(error instanceof WorkflowExecutionAlreadyStartedError)) throw error;
    }
  }

  async isRunning(workflowId: string): Promise<boolean> {
    try {
      const { status } = await this.promptly(() => this.client.workflow.getHandle(workflowId).describe());
      return !['COMPLETED', 'FAILED', 'CANCELLED', 'TERMINATED', 'TIMED_OUT'].includes(status.name);
    } catch (error) {
      if (error instanceof WorkflowNotFoundError) return false;
      throw error;
    }
  }

  /** Throws if Temporal does not answer. */
  async hasPollingWorker(taskQueue: TaskQueue): Promise<boolean> {
    const { pollers } = await this.promptly(() =>
      this.connection.workflowService.describeTaskQueue({
        namespace: this.settings.namespace,
        taskQueue: { name: taskQueue },
        taskQueueType: proto.temporal.api.enums.v1.TaskQueueType.TASK_QUEUE_TYPE_ACTIVITY,
      }),
    );
    return pollers.some((poller) => Date.now() - Number(poller.lastAccessTime?.seconds) * 1000 < POLLER_AGE_LIMIT_MS);
  }

  /** How an API resource points to its workflow. */
  linkTo(workflowId: string): { id: string; url: string | null } {
    const { uiUrl, namespace } = this.settings;
    const path = `namespaces/${encodeURIComponent(namespace)}/workflows/${encodeURIComponent(workflowId)}`;
    return { id: workflowId, url: uiUrl ? `${uiUrl}/${path}` : null };
  }

  promptly<T>(call: () => Promise<T>): Promise<T> {
    return this.connection.withDeadline(Date.now() + CALL_TIMEOUT_MS, call);
  }

  async close(): Promise<void> {
    this.#closing = true;
    await sleep(Math.max(this.#lastRetryAt - Date.now(), 0) + TIMER_SLACK_MS);
    await this.connection.close();
  }

  /** The SDK's own retries. One that fires on a closed connection throws where nobody can catch it. */
  #retriesUntilClosed() {
    const usual = defaultGrpcRetryOptions();
    return makeGrpcRetryInterceptor({
      retryableDecider: (attempt, status) => !this.#closing && usual.retryableDecider(attempt, status),
      delayFunction: (attempt, status) => {
        const delay = usual.delayFunction(attempt, status);
        this.#lastRetryAt = Math.max(this.#lastRetryAt, Date.now() + delay);
        return delay;
      },
    });
  }
}
