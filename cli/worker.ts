import { setFlagsFromString } from 'node:v8';
import { loadConfig } from '../runtime/environment.js';
import { createLogger } from '../runtime/logger.js';
import { openServices } from '../runtime/services.js';
import { installSdkRuntime } from '../workers/sdk-runtime.js';
import { startWorker } from '../workers/worker.js';
import { stepOperationsFor } from './step-operations.js';
import { stopRequested } from './stop-request.js';

export async function worker(): Promise<void> {
  // On a large machine V8 lets garbage grow to several times the live heap.
  // Set before the modules are loaded, these would save more memory and slow a bulk send.
  for (const flag of ['--heap-growing-percent=30', '--optimize-for-size']) setFlagsFromString(flag);
  const config = await loadConfig();
  const log = createLogger('worker', config.LOG_LEVEL);
  installSdkRuntime(log);
  const services = openServices(config, log);
  const running = await startWorker(config, services, stepOperationsFor(config, services));
  log.info({ pid: process.pid }, 'Working');

  await Promise.race([stopRequested(), running.finished]);
  await running.stop();
  await services.close();
}
