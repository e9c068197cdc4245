import { DefaultLogger, makeTelemetryFilterString, Runtime, type MetricsExporterConfig } from '@temporalio/worker';
import type { Logger } from 'pino';
import { choosePort, LOOPBACK } from '../runtime/embedded/ports.js';

const LEVELS = { TRACE: 'trace', DEBUG: 'debug', INFO: 'debug', WARN: 'warn', ERROR: 'error' } as const;
/** The SDK warns of a queue with no workflows, which the media queue is meant to be. */
const ONLY_ACTIVITIES = 'No workflows registered';

/** Sends the SDK's logs through ours, and leaves signals to the command. Once per process, before any worker. */
export function installSdkRuntime(log: Logger, metrics?: MetricsExporterConfig): void {
  Runtime.install({
    shutdownSignals: [],
    logger: new DefaultLogger('INFO', ({ level, message, meta: { error, taskToken: _, ...meta } = {} }) => {
      log[message.startsWith(ONLY_ACTIVITIES) ? 'debug' : LEVELS[level]]({ ...meta, err: error as unknown }, message);
    }),
    telemetryOptions: {
      metrics,
      logging: { filter: makeTelemetryFilterString({ core: 'ERROR', other: 'ERROR' }), forward: {} },
    },
  });
}

/** The same with the SDK's metrics, which it serves only on a port of its own. Returns the function that reads them. */
export async function installMeasuredSdkRuntime(log: Logger): Promise<() => Promise<string>> {
  const bindAddress = `${LOOPBACK}:${await choosePort()}`;
  const naming = { countersTotalSuffix: true, unitSuffix: true, useSecondsForDurations: true };
  installSdkRuntime(log, { prometheus: { bindAddress, ...naming } });
  return async () => (await fetch(`http://${bindAddress}/metrics`)).text();
}
