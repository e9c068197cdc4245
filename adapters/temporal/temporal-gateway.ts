import { setTimeout as sleep } from 'node:timers/promises';
import {
  Client,
  Connection,
  defaultGrpcRetryOptions,
  makeGrpcRetryInterceptor,
  WorkflowExecutionAlreadyStartedError,
  WorkflowNotFoundError,
  type TLSConfig,
  type WorkflowClientInterceptor,
} from '@temporalio/client';
import { defaultPayloadConverter } from '@temporalio/common';
import proto from '@temporalio/proto';
import { messageOf, Problem } from '../../domain/engine/problem.js';
import { TRACE_HEADER } from '../../domain/engine/trace-header.js';
import {
  startOptionsOf,
  type OutboxReceipt,
  type TaskQueue,
  type WorkflowCommand,
} from '../../domain/engine/workflow-command.js';
import { hasStatus } from './grpc-status.js';

export interface TemporalSettings {
  address: string;
  namespace: string;
  /** What the client's connection and the worker's both need to be let in. */
  access?: { tls?: TLSConfig | boolean | null; apiKey?: string; metadata?: Record<string, string> };
  uiUrl?: string | undefined;
}

const CALL_TIMEOUT_MS = 3_000;
/** Silence may only mean that one of the two machines is busy. */
const SILENT_TRIES = 5;
const TIMER_SLACK_MS = 20;
/** A live worker polls anew at least once a minute. */
const POLLER_AGE_LIMIT_MS = 70_000;

export function unusableTemporal({ address, namespace }: TemporalSettings, cause: unknown): Problem {
  const isRefusal = hasStatus(cause, 'unauthenticated') || hasStatus(cause, 'permissionDenied');
  const message = isRefusal
    ? `Temporal at ${address} refuses access to the namespace ${namespace}. Check TEMPORAL_NAMESPACE, and TEMPORAL_API_KEY or the client certificate.`
    : `Temporal does not answer at ${address} (${messageOf(cause).split('\n')[0]}). Start it, or correct TEMPORAL_ADDRESS or TEMPORAL_TLS*.`;
  return new Problem('unavailable', 'temporalUnreachable', message, { cause });
}

function carrying(traceparent: string): WorkflowClientInterceptor {
  const headers = { [TRACE_HEADER]: defaultPayloadConverter.toPayload({ traceparent }) };
  return {
    startWithDetails: (input, next) => next({ ...input, headers }),
    signalWithStart: (input, next) => next({ ...input, headers }),
  };
}

/** All that Callboard asks of Temporal from outside a workflow. It connects on first use, so it starts without it. */
export class TemporalGateway {
  readonly client: Client;
  readonly connection: Connection;
  #closing = false;
  #lastRetryAt = 0;
  #lastFault: string | undefined;

  constructor(readonly settings: TemporalSettings) {
    this.connection = Connection.lazy({
      ...settings.access,
      address: settings.address,
      interceptors: [this.#retriesUntilClosed()],
      // gRPC's own back-off grows to two minutes, for which commands would wait after Temporal is back.
      channelArgs: { 'grpc.initial_reconnect_backoff_ms': 100, 'grpc.max_reconnect_backoff_ms': 500 },
    });
    this.client = new Client({ connection: this.connection, namespace: settings.namespace });
  }

  /** Says why, if Temporal cannot be reached or does not let us in. The namespace need not exist. */
  async requireAccess(tries = SILENT_TRIES): Promise<void> {
    const { namespace } = this.settings;
    try {
      await this.promptly(() => this.connection.workflowService.describeNamespace({ namespace }));
    } catch (error) {
      if (hasStatus(error, 'notFound')) return;
      if (!hasStatus(error, 'deadlineExceeded')) throw unusableTemporal(this.settings, error);
      // The SDK retries until the deadline, which hides such a cause as a certificate that is not trusted.
      if (this.#lastFault || tries <= 1) throw unusableTemporal(this.settings, this.#lastFault ?? error);
      await this.requireAccess(tries - 1);
    }
  }

  /** Safe to repeat: a second start is ignored, and a signal from the outbox only tells a run to look at its row. */
  async deliver(command: WorkflowCommand, outboxId: number): Promise<void> {
    const { workflowType, signal, traceparent } = command;
    const options = startOptionsOf(command);
    const { workflow } = traceparent ? this.#clientWith(carrying(traceparent)) : this.client;
    const receipt: OutboxReceipt = { outboxId };
    try {
      await this.promptly<unknown>(() =>
        signal
          ? workflow.signalWithStart(workflowType, { ...options, signal, signalArgs: [receipt] })
          : workflow.start(workflowType, { ...options, workflowIdReusePolicy: 'REJECT_DUPLICATE' }),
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

  #clientWith(interceptor: WorkflowClientInterceptor): Client {
    const { connection, settings } = this;
    return new Client({ connection, namespace: settings.namespace, interceptors: { workflow: [interceptor] } });
  }

  /** The SDK's own retries. One that fires on a closed connection throws where nobody can catch it. */
  #retriesUntilClosed() {
    const usual = defaultGrpcRetryOptions();
    return makeGrpcRetryInterceptor({
      retryableDecider: (attempt, status) => !this.#closing && usual.retryableDecider(attempt, status),
      delayFunction: (attempt, status) => {
        this.#lastFault = status.details;
        const delay = usual.delayFunction(attempt, status);
        this.#lastRetryAt = Math.max(this.#lastRetryAt, Date.now() + delay);
        return delay;
      },
    });
  }
}
