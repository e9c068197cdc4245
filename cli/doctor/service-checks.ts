import { once } from 'node:events';
import { createConnection } from 'node:net';
import { serverRelay } from '../../adapters/smtp/relay-address.js';
import { SmtpSession } from '../../adapters/smtp/smtp-session.js';
import { codeOf, messageOf } from '../../domain/engine/problem.js';
import { required, type Config } from '../../runtime/config.js';
import { languageModelApi } from '../../runtime/language-model.js';
import { tracesUrlOf } from '../../runtime/telemetry/telemetry.js';
import { failed, ok, warning, type Check } from './finding.js';

const PATIENCE_MS = 5_000;
const VENDORS = { anthropic: 'https://api.anthropic.com', openai: 'https://api.openai.com' };

/** Logs in, and sends nothing. */
export const checkMail: Check = async (config) => {
  const relay = serverRelay(required(config, 'SMTP_URL'));
  const settings = await relay.settings();
  const timeouts = { connectionTimeout: PATIENCE_MS, greetingTimeout: PATIENCE_MS, socketTimeout: PATIENCE_MS };
  const session = new SmtpSession({ ...timeouts, ...settings });
  const hold = await session.open();
  if (hold) return failed(hold.message.includes('SMTP_URL') ? hold.message : `${hold.message} Check SMTP_URL.`);
  session.quit();
  if (settings.auth && !settings.secure && !settings.requireTLS && !relay.isLoopback)
    return warning('The password would also be sent without TLS. Add ?requireTLS=true to SMTP_URL.');
  if (!config.MAIL_FROM) return warning('The relay answers, but sign-in links have no sender. Set MAIL_FROM.');
  return ok(`The relay answers${settings.auth ? ', and takes the login' : ''}.`);
};

export const checkPublicUrl: Check = async ({ PUBLIC_URL }) => {
  if (!PUBLIC_URL) return undefined;
  const fault = await fetch(`${PUBLIC_URL}/health`, { signal: AbortSignal.timeout(PATIENCE_MS) }).then(
    (response) => (response.ok ? undefined : `status ${response.status}`),
    (error: Error) => codeOf(error.cause) ?? error.message,
  );
  if (!fault) return ok(`The API answers at ${PUBLIC_URL}.`);
  return warning(`The API does not answer there from here (${fault}). Start \`callboard api\`, or correct PUBLIC_URL.`);
};

/** Only connects, since a real call would cost money or send something. */
function reaches(setting: keyof Config, urlOf: (config: Config) => string | undefined): Check {
  return async (config) => {
    const url = urlOf(config);
    if (!url) return undefined;
    const { host, hostname, port, protocol } = new URL(url);
    const socket = createConnection(
      Number(port || (protocol === 'https:' ? 443 : 80)),
      hostname.replace(/^\[|\]$/g, ''),
    );
    try {
      await once(socket, 'connect', { signal: AbortSignal.timeout(PATIENCE_MS) });
      return ok(`${host} takes connections. Credentials were not tried.`);
    } catch (error) {
      return failed(
        `${host} is out of reach (${codeOf(error) ?? messageOf(error)}). Check ${setting} and the firewall.`,
      );
    } finally {
      socket.destroy();
    }
  };
}

export const HOSTED_CHECKS: Record<string, Check> = {
  Twilio: reaches('TWILIO_API_URL', (config) => config.TWILIO_ACCOUNT_SID && config.TWILIO_API_URL),
  'Language model': reaches(
    'LANGUAGE_MODEL_URL',
    (config) => config.LANGUAGE_MODEL && (config.LANGUAGE_MODEL_URL ?? VENDORS[languageModelApi(config)]),
  ),
  Rekognition: reaches(
    'REKOGNITION_URL',
    ({ REKOGNITION_REGION: region, REKOGNITION_URL: url }) =>
      region && (url ?? `https://rekognition.${region}.amazonaws.com`),
  ),
  Traces: reaches('OTEL_EXPORTER_OTLP_ENDPOINT', tracesUrlOf),
};
