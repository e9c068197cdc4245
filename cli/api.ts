import type { Logger } from 'pino';
import { secretBox } from '../adapters/secret-box.js';
import { currentSigningKey } from '../api/http/access-tokens.js';
import type { ApiSettings } from '../api/http/dependencies.js';
import { serveApi } from '../api/server.js';
import { DEFAULT_PORT, required, type Config } from '../runtime/config.js';
import { loadConfig } from '../runtime/environment.js';
import { createLogger } from '../runtime/logger.js';
import { VERSION, WEB_FOLDER } from '../runtime/package-paths.js';
import { openServices } from '../runtime/services.js';
import { socialProvidersFrom } from '../runtime/social-providers.js';
import { stopRequested } from './stop-request.js';

export async function api(): Promise<void> {
  const stopped = stopRequested();
  const config = await loadConfig();
  const stop = await startApi(config, createLogger('api', config.LOG_LEVEL));
  await stopped;
  await stop();
}

/** Returns the function that stops it. */
export async function startApi(config: Config, log: Logger): Promise<() => Promise<void>> {
  const settings = settingsFrom(config);
  const socialProviders = socialProvidersFrom(config);
  const services = openServices(config, log, { statementTimeoutMs: settings.requestTimeoutMs });
  const secrets = secretBox(required(config, 'SECRET_KEY'));
  // So that the published keys are there before the first sign-in, which would otherwise make one.
  await currentSigningKey(services.db, secrets).catch((err: unknown) =>
    log.warn({ err }, 'There is no usable signing key yet'),
  );
  const { HOST: host, PORT: port = DEFAULT_PORT } = config;
  const stopServing = await serveApi(
    { ...services, settings, secrets, socialProviders, webFolder: WEB_FOLDER },
    host,
    port,
  );
  log.info({ host, port }, 'Listening');
  return async () => {
    await stopServing();
    await services.close();
  };
}

function settingsFrom(config: Config): ApiSettings {
  const rateLimits = {
    anonymous: config.RATE_LIMIT_ANONYMOUS,
    authenticated: config.RATE_LIMIT_AUTHENTICATED,
    sensitive: config.RATE_LIMIT_SENSITIVE,
    windowSeconds: config.RATE_LIMIT_WINDOW_SECONDS,
  };
  return {
    version: VERSION,
    publicUrl: config.PUBLIC_URL ?? `http://127.0.0.1:${config.PORT ?? DEFAULT_PORT}`,
    mailFrom: config.MAIL_FROM,
    sendGridUrls: { GLOBAL: config.SENDGRID_API_URL, EU: config.SENDGRID_EU_API_URL },
    twilioAuthToken: config.TWILIO_AUTH_TOKEN,
    dnsServers: config.DNS_SERVERS,
    rateLimits: config.RATE_LIMITS ? rateLimits : undefined,
    requestTimeoutMs: config.REQUEST_TIMEOUT_SECONDS * 1000,
    corsOrigins: config.CORS_ORIGINS,
    trustedProxies: config.TRUST_PROXY,
    requireHttps: config.REQUIRE_HTTPS,
    maintenance: config.MAINTENANCE,
  };
}
