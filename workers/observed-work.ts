import { ApplicationFailure, type Context } from '@temporalio/activity';
import { defaultPayloadConverter } from '@temporalio/common';
import type { ActivityInterceptors, WorkerOptions } from '@temporalio/worker';
import { currentTrace } from '../db/engine/trace-context.js';
import { runSpanId, TRACE_HEADER, type TraceCarrier } from '../domain/engine/trace-header.js';
import type { Telemetry } from '../runtime/telemetry/telemetry.js';
import type { Tracing } from '../runtime/telemetry/tracing.js';

/** Gives each try of an activity a span, and counts those that fail. */
export function observeActivity({ metrics, tracing }: Telemetry, { info }: Context): ActivityInterceptors {
  const { activityType: activity, attempt, taskQueue, workflowExecution } = info;
  return {
    inbound: {
      async execute(input, next) {
        const header = input.headers[TRACE_HEADER];
        const span = tracing?.start(`RunActivity:${activity}`, {
          kind: 'consumer',
          parent: header && defaultPayloadConverter.fromPayload<TraceCarrier | null>(header)?.traceparent,
          attributes: {
            'temporal.workflow.id': workflowExecution?.workflowId,
            'temporal.task_queue': taskQueue,
            'temporal.attempt': attempt,
          },
        });
        let failure: string | undefined;
        try {
          return await (span ? currentTrace.run(span.traceparent, next, input) : next(input));
        } catch (error) {
          // All else is a cancellation.
          if (error instanceof ApplicationFailure) {
            failure = error.type ?? 'Error';
            metrics?.failures.inc({ activity, code: failure, final: String(error.nonRetryable === true) });
          }
          throw error;
        } finally {
          span?.end({ failure });
        }
      },
    },
  };
}

/** Is there with tracing off too, since another worker or the API may have it on. */
export function traceSinks(tracing: Tracing | undefined): WorkerOptions['sinks'] {
  return {
    traces: {
      runEnded: {
        fn({ workflowType, workflowId, runId, runStartTime }, parent: string, failure: string | undefined) {
          const attributes = { 'temporal.workflow.id': workflowId, 'temporal.run.id': runId };
          const past = { spanId: runSpanId(runId), startTime: runStartTime };
          tracing
            ?.start(`RunWorkflow:${workflowType}`, { kind: 'consumer', parent, attributes, past })
            .end({ failure });
        },
      },
    },
  };
}
