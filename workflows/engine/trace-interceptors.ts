// Passes the trace of a run's latest command on to its steps. It only copies a header, which replay does not compare,
// and awaits nothing. So a history replays the same with tracing on or off.
import {
  ContinueAsNew,
  defaultPayloadConverter,
  isCancellation,
  proxySinks,
  workflowInfo,
  type Headers,
  type Sinks,
  type WorkflowInterceptors,
} from '@temporalio/workflow';
import { TRACE_HEADER, underRun, type TraceCarrier } from '../../domain/engine/trace-header.js';

interface TraceSinks extends Sinks {
  traces: { runEnded(parent: string, failure?: string): void };
}

const { traces } = proxySinks<TraceSinks>();

function traceIn(headers: Headers): string | undefined {
  const header = headers[TRACE_HEADER];
  const traceparent = header && defaultPayloadConverter.fromPayload<TraceCarrier | null>(header)?.traceparent;
  return typeof traceparent === 'string' && /^(\w+-){3}\w+$/.test(traceparent) ? traceparent : undefined;
}

function failureOf(error: unknown): string | undefined {
  return error instanceof ContinueAsNew || isCancellation(error) ? undefined : 'WorkflowFailed';
}

export function interceptors(): WorkflowInterceptors {
  let ofStart: string | undefined;
  let ofSignal: string | undefined;

  function traced<Input extends { headers: Headers }>(input: Input): Input {
    // A signal that starts the run has the same trace as the start.
    const traceparent =
      ofSignal && ofSignal !== ofStart ? ofSignal : ofStart && underRun(ofStart, workflowInfo().runId);
    if (!traceparent) return input;
    const header = defaultPayloadConverter.toPayload({ traceparent });
    return { ...input, headers: { ...input.headers, [TRACE_HEADER]: header } };
  }

  return {
    inbound: [
      {
        execute(input, next) {
          const parent = (ofStart = traceIn(input.headers));
          const result = next(input);
          if (parent) {
            result.then(
              () => traces.runEnded(parent),
              (error: unknown) => traces.runEnded(parent, failureOf(error)),
            );
          }
          return result;
        },
        handleSignal(input, next) {
          ofSignal = traceIn(input.headers) ?? ofSignal;
          return next(input);
        },
      },
    ],
    outbound: [
      {
        scheduleActivity: (input, next) => next(traced(input)),
        scheduleLocalActivity: (input, next) => next(traced(input)),
        continueAsNew: (input, next) => next(traced(input)),
      },
    ],
  };
}
