import { ROOT_CONTEXT, SpanKind, SpanStatusCode, trace, type Attributes, type Tracer } from '@opentelemetry/api';
import { parseKeyPairsIntoRecord, parseTraceParent, setGlobalErrorHandler } from '@opentelemetry/core';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-proto';
import { resourceFromAttributes } from '@opentelemetry/resources';
import {
  BatchSpanProcessor,
  ParentBasedSampler,
  RandomIdGenerator,
  TraceIdRatioBasedSampler,
  TracerProvider,
} from '@opentelemetry/sdk-trace';
import type { Logger } from 'pino';
import { VERSION } from '../package-paths.js';

interface SpanOptions {
  kind: Lowercase<keyof typeof SpanKind>;
  /** A W3C `traceparent`. Without a valid one, the span begins a trace. */
  parent: string | undefined;
  attributes?: Attributes;
  /** For a span that is reported afterwards, and whose children have named it already. */
  past?: { spanId: string; startTime: Date };
}

export interface OpenSpan {
  /** Makes it the parent of another. */
  traceparent: string;
  /** `failure` is a code and never a message, which could quote somebody's data. */
  end(outcome?: { name?: string; attributes?: Attributes; failure?: string }): void;
}

const EXPORT_TIMEOUT_MS = 5_000;
const WARNING_PAUSE_MS = 60_000;

/** Sends spans to a collector. Nothing is registered globally, so no library can add spans that we have not vetted. */
export class Tracing {
  readonly #provider: TracerProvider;
  readonly #tracer: Tracer;
  #chosenSpanId: string | undefined;

  constructor(settings: { url: string; service: string; headers: string[]; share: number }, log: Logger) {
    const headers = parseKeyPairsIntoRecord(settings.headers.join(','));
    const exporter = new OTLPTraceExporter({ url: settings.url, headers, timeoutMillis: EXPORT_TIMEOUT_MS });
    const random = new RandomIdGenerator();
    this.#provider = new TracerProvider({
      resource: resourceFromAttributes({ 'service.name': settings.service, 'service.version': VERSION }),
      sampler: new ParentBasedSampler({ root: new TraceIdRatioBasedSampler(settings.share) }),
      spanProcessors: [new BatchSpanProcessor({ exporter, scheduledDelayMillis: 1_000 })],
      idGenerator: {
        generateTraceId: () => random.generateTraceId(),
        generateSpanId: () => this.#chosenSpanId ?? random.generateSpanId(),
      },
    });
    this.#tracer = this.#provider.getTracer('callboard', VERSION);

    let warnedAt = 0;
    setGlobalErrorHandler((err) => {
      if (Date.now() - warnedAt < WARNING_PAUSE_MS) return;
      warnedAt = Date.now();
      log.warn({ err }, 'Spans cannot be sent to the collector, and are dropped.');
    });
  }

  start(name: string, { kind, parent, attributes, past }: SpanOptions): OpenSpan {
    const remote = parseTraceParent(parent ?? '');
    this.#chosenSpanId = past?.spanId;
    const span = this.#tracer.startSpan(
      name,
      { kind: SpanKind[kind.toUpperCase() as keyof typeof SpanKind], attributes, startTime: past?.startTime },
      remote ? trace.setSpanContext(ROOT_CONTEXT, { ...remote, isRemote: true }) : ROOT_CONTEXT,
    );
    const { traceId, spanId, traceFlags } = span.spanContext();
    return {
      traceparent: `00-${traceId}-${spanId}-0${traceFlags & 1}`,
      end(outcome = {}) {
        span.updateName(outcome.name ?? name).setAttributes({ ...outcome.attributes, 'error.type': outcome.failure });
        if (outcome.failure) span.setStatus({ code: SpanStatusCode.ERROR });
        span.end();
      },
    };
  }

  /** Sends what is left, if the collector takes it. */
  async close(): Promise<void> {
    await Promise.allSettled([this.#provider.shutdown()]);
  }
}
