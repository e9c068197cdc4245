import { z } from 'zod';
import { decimal, list, ownAddress, port, setting, webUrl } from './values.js';

export const monitoring = {
  heading: 'Monitoring',
  introduction: '[Deployment](deployment.md#monitoring) lists the metrics and spans.',
  settings: {
    API_MONITOR_PORT: setting(port.optional(), 'Turns metrics on in the API, at `/metrics` on this port.'),
    WORKER_MONITOR_PORT: setting(port.optional(), 'The same for a worker, which also answers `/health` there.'),
    MONITOR_HOST: setting(
      ownAddress.default('127.0.0.1'),
      'The address of both. They ask for no key, so keep them off the internet.',
      '',
    ),
    OTEL_EXPORTER_OTLP_ENDPOINT: setting(
      webUrl.optional(),
      'Turns traces on. They go to `/v1/traces` under this URL, as OTLP over HTTP with protobuf.',
    ),
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: setting(webUrl.optional(), 'The whole URL, in place of that.'),
    OTEL_EXPORTER_OTLP_HEADERS: setting(
      list.pipe(z.array(z.string().regex(/^[\w-]+ *=[ -~]+$/, 'must be pairs like x-api-key=value'))).default([]),
      'For the collector: `name=value`, percent-encoded and separated by commas.',
    ),
    OTEL_SERVICE_NAME: setting(
      z.string().optional(),
      "The process's name in traces.",
      '`callboard-api`, `callboard-worker`',
    ),
    OTEL_TRACES_SAMPLER_ARG: setting(
      decimal(0, 1).default(1),
      "The share of traces to keep, from 0 to 1. A caller's `traceparent` decides for its own.",
      '',
    ),
  },
};
