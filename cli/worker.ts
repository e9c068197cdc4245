import { setFlagsFromString } from 'node:v8';
import { loadConfig } from '../runtime/environment.js';
import { createLogger } from '../runtime/logger.js';
import { guardSchema } from '../runtime/schema-guard.js';
import { openServices } from '../runtime/services.js';
import { serveMonitor } from '../runtime/telemetry/monitor-server.js';
import { openTelemetry } from '../runtime/telemetry/telemetry.js';
import { refuseUnsafeSettings } from '../runtime/unsafe-settings.js';
import { installMeasuredSdkRuntime, installSdkRuntime } from '../workers/sdk-runtime.js';
import { startWorker } from '../workers/worker.js';
import { stepOperationsFor } from './step-operations.js';
import { stopRequested } from './stop-request.js';

export async function worker(): Promise<void> {
  // On a large machine V8 lets garbage grow to several times the live heap.
  // Set before the modules are loaded, these would save more memory and slow a bulk send.
  for (const flag of ['--heap-growing-percent=30', '--optimize-for-size']) setFlagsFromString(flag);
  const stopped = stopRequested();
  const config = await loadConfig();
  refuseUnsafeSettings(config, 'worker');
  const { refusal } = await guardSchema(config);
  const log = createLogger('worker', config.LOG_LEVEL);
  const telemetry = await openTelemetry(config, 'worker', log);
  if (telemetry.metrics) telemetry.metrics.include(await installMeasuredSdkRuntime(log));
  else installSdkRuntime(log);

  const services = openServices(config, log, { telemetry });
  const running = await startWorker(config, services, stepOperationsFor(config, services));
  try {
    await serveMonitor(config, 'worker', services, () => running.findFault());
    log.info({ pid: process.pid, taskQueues: config.TASK_QUEUES }, 'Working');
    await Promise.race([stopped, running.finished, refusal]);
    log.info('Draining');
  } finally {
    await running.stop().finally(() => services.close());
  }
}
