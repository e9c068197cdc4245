import type { Logger } from 'pino';
import type { Config } from '../config.js';
import type { Metrics } from './metrics.js';
import type { Tracing } from './tracing.js';

export type Role = 'api' | 'worker';

/** Each is there only if it is turned on. Its library is not even loaded otherwise. */
export interface Telemetry {
  metrics?: Metrics;
  tracing?: Tracing;
}

export const MONITOR_PORTS = { api: 'API_MONITOR_PORT', worker: 'WORKER_MONITOR_PORT' } as const;

export async function openTelemetry(config: Config, role: Role, log: Logger): Promise<Telemetry> {
  const telemetry: Telemetry = {};
  if (config[MONITOR_PORTS[role]]) telemetry.metrics = new (await import('./metrics.js')).Metrics();
  const url = tracesUrlOf(config);
  if (url) {
    const { Tracing } = await import('./tracing.js');
    const service = config.OTEL_SERVICE_NAME ?? `callboard-${role}`;
    const { OTEL_EXPORTER_OTLP_HEADERS: headers, OTEL_TRACES_SAMPLER_ARG: share } = config;
    telemetry.tracing = new Tracing({ url, service, headers, share }, log);
  }
  return telemetry;
}

export function tracesUrlOf({ OTEL_EXPORTER_OTLP_ENDPOINT: base, OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: whole }: Config) {
  return whole ?? (base && `${base}/v1/traces`);
}
