import type { ApiSettings } from '../api/http/dependencies.js';
import { DEFAULT_PORT, type Config } from '../runtime/config.js';
import { VERSION, WEB_FOLDER } from '../runtime/package-paths.js';
import { requiresHttps } from '../runtime/unsafe-settings.js';

export function apiSettingsFrom(config: Config): ApiSettings {
  const rateLimits = {
    anonymous: config.RATE_LIMIT_ANONYMOUS,
    authenticated: config.RATE_LIMIT_AUTHENTICATED,
    sensitive: config.RATE_LIMIT_SENSITIVE,
    windowSeconds: config.RATE_LIMIT_WINDOW_SECONDS,
  };
  return {
    version: VERSION,
    webFolder: WEB_FOLDER,
    publicUrl: config.PUBLIC_URL ?? `http://127.0.0.1:${config.PORT ?? DEFAULT_PORT}`,
    mailFrom: config.MAIL_FROM,
    sendGridUrls: { GLOBAL: config.SENDGRID_API_URL, EU: config.SENDGRID_EU_API_URL },
    twilioAuthToken: config.TWILIO_AUTH_TOKEN,
    dnsServers: config.DNS_SERVERS,
    rateLimits: config.RATE_LIMITS ? rateLimits : undefined,
    requestTimeoutMs: config.REQUEST_TIMEOUT_SECONDS * 1000,
    corsOrigins: config.CORS_ORIGINS,
    trustedProxies: config.TRUST_PROXY,
    requireHttps: requiresHttps(config),
    maintenance: config.MAINTENANCE,
  };
}
