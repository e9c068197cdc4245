import type { Logger } from 'pino';
import { secretBox } from '../adapters/secret-box.js';
import { currentSigningKey } from '../api/http/access-tokens.js';
import { serveApi } from '../api/server.js';
import { DEFAULT_PORT, required, type Config } from '../runtime/config.js';
import { loadConfig } from '../runtime/environment.js';
import { locatorFrom } from '../runtime/locator.js';
import { createLogger } from '../runtime/logger.js';
import { guardSchema } from '../runtime/schema-guard.js';
import { openServices } from '../runtime/services.js';
import { socialProvidersFrom } from '../runtime/social-providers.js';
import { serveMonitor } from '../runtime/telemetry/monitor-server.js';
import { observeRequests } from '../runtime/telemetry/observed-requests.js';
import { openTelemetry } from '../runtime/telemetry/telemetry.js';
import { refuseUnsafeSettings } from '../runtime/unsafe-settings.js';
import { apiSettingsFrom } from './api-settings.js';
import { stopRequested } from './stop-request.js';

export async function api(): Promise<void> {
  const stopped = stopRequested();
  const config = await loadConfig();
  refuseUnsafeSettings(config, 'api');
  const { refusal } = await guardSchema(config);
  const stop = await startApi(config, createLogger('api', config.LOG_LEVEL));
  await Promise.race([stopped, refusal]).finally(stop);
}

/** Returns the function that stops it. */
export async function startApi(config: Config, log: Logger): Promise<() => Promise<void>> {
  const settings = apiSettingsFrom(config);
  const socialProviders = socialProvidersFrom(config);
  const locate = await locatorFrom(config);
  const telemetry = await openTelemetry(config, 'api', log);
  const services = openServices(config, log, { statementTimeoutMs: settings.requestTimeoutMs, telemetry });
  const secrets = secretBox(required(config, 'SECRET_KEY'));
  // So that the published keys are there before the first sign-in, which would otherwise make one.
  await currentSigningKey(services.db, secrets).catch((err: unknown) =>
    log.warn({ err }, 'There is no usable signing key yet'),
  );
  const { HOST: host, PORT: port = DEFAULT_PORT } = config;
  const stopMonitor = await serveMonitor(config, 'api', services);
  const drain = await serveApi(
    { ...services, settings, secrets, socialProviders, locate },
    { host, port, wrap: (app) => observeRequests(telemetry, app) },
  );
  log.info({ host, port }, 'Listening');
  return async () => {
    log.info('Draining');
    await drain(config.DRAIN_SECONDS * 1000);
    stopMonitor();
    await services.close();
  };
}
