/** The header in which Temporal's own OpenTelemetry interceptors carry a trace, so a caller's is continued too. */
export const TRACE_HEADER = '_tracer-data';

export interface TraceCarrier {
  traceparent?: string;
}

/** A run's span is reported at its end, by whichever worker has it then. Its steps name it before that. */
export const runSpanId = (runId: string) => runId.replaceAll('-', '').slice(-16);

/** The same trace, under the run's span. */
export function underRun(traceparent: string, runId: string): string {
  return traceparent.split('-').with(2, runSpanId(runId)).join('-');
}
