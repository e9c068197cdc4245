import { isIPv6 } from 'node:net';
import { isLoopbackUrl, mayDial } from '../domain/engine/reachable-address.js';
import { misconfigured, type Config } from './config.js';
import { readTemporalVariables } from './temporal-settings.js';

interface Hazard {
  setting: keyof Config;
  isPresent(config: Config): unknown;
  /** Follows the setting's name. */
  advice: string;
}

/** Where clouds hand out a machine's credentials. Only compared with the list, and never dialled. */
const METADATA_ADDRESSES = ['169.254.169.254', 'fd00:ec2::254'];
const WELL_KNOWN_PASSWORDS = /^(postgres|callboard|password|secret|admin|change-?me)$/i;

const isHttps = (url: string | undefined) => url?.toLowerCase().startsWith('https:') ?? false;
const isPlainAndRemote = (url: string | undefined) => url && !isHttps(url) && !isLoopbackUrl(url);

const OF_EVERY_PROCESS: Hazard[] = [
  {
    setting: 'PUBLIC_URL',
    isPresent: ({ PUBLIC_URL }) => !PUBLIC_URL || isPlainAndRemote(PUBLIC_URL),
    advice: 'must be an https URL, or sign-in links and tokens travel in the clear.',
  },
  {
    setting: 'SECRET_KEY',
    isPresent: ({ SECRET_KEY: [key] = [''] }) =>
      key && (new Set(key).size < 10 || /secret|change.?(?:me|this)|example|password|^(.+)\1+$/i.test(key)),
    advice: 'can be guessed. Put one from `openssl rand -hex 32` in front of it, with a comma between them.',
  },
  {
    setting: 'DATABASE_URL',
    isPresent: ({ DATABASE_URL }) => DATABASE_URL && WELL_KNOWN_PASSWORDS.test(new URL(DATABASE_URL).password),
    advice: 'has a well-known password. Give the user another.',
  },
  {
    setting: 'TEMPORAL_TLS',
    isPresent(config) {
      const { address, access } = readTemporalVariables(config);
      return access.apiKey && !access.tls && address && !isLoopbackUrl(`grpc://${address}`);
    },
    advice: 'is off, so the API key travels in the clear. Unset it.',
  },
  {
    setting: 'ALLOW_PRIVATE_TARGETS',
    isPresent: (config) =>
      METADATA_ADDRESSES.some((address) => mayDial(address, address, config.ALLOW_PRIVATE_TARGETS)),
    advice: "lets any account reach the cloud's metadata service. List only the hosts that are needed.",
  },
  {
    setting: 'SMS_TO_INBOX',
    isPresent: (config) => config.SMS_TO_INBOX && !config.TWILIO_ACCOUNT_SID,
    advice: 'hands sign-in codes to the mail relay and not to their owners. Unset it.',
  },
];

const OF_THE_API: Hazard[] = [
  {
    setting: 'REQUIRE_HTTPS',
    isPresent: (config) => isHttps(config.PUBLIC_URL) && !requiresHttps(config),
    advice: 'is off, so keys are accepted over plain HTTP. Set it to on.',
  },
  {
    setting: 'TRUST_PROXY',
    isPresent: (config) => isHttps(config.PUBLIC_URL) && config.TRUST_PROXY === 0,
    advice: 'is 0, so every client looks like the proxy that ends TLS. Set it to the number of proxies in front.',
  },
  {
    setting: 'RATE_LIMITS',
    isPresent: (config) => !config.RATE_LIMITS,
    advice: 'is off, so passwords and codes can be guessed at full speed. Unset it.',
  },
  {
    setting: 'CORS_ORIGINS',
    isPresent: (config) => config.CORS_ORIGINS.includes('*'),
    advice: 'lets every site call the API from a browser. List your own origins.',
  },
];

export function requiresHttps(config: Config): boolean {
  return config.REQUIRE_HTTPS ?? (config.NODE_ENV === 'production' && isHttps(config.PUBLIC_URL));
}

/** NODE_ENV is easily forgotten, so a server that others can reach counts unless it says otherwise. */
export function isProduction({ NODE_ENV, HOST, PUBLIC_URL }: Config): boolean {
  if (NODE_ENV) return NODE_ENV === 'production';
  const listensWidely =
    ['0.0.0.0', '::'].includes(HOST) || !isLoopbackUrl(`http://${isIPv6(HOST) ? `[${HOST}]` : HOST}`);
  return listensWidely || (PUBLIC_URL !== undefined && !isLoopbackUrl(PUBLIC_URL));
}

export function refuseUnsafeSettings(config: Config, role: 'api' | 'worker'): void {
  if (!isProduction(config)) return;
  const found = [...OF_EVERY_PROCESS, ...(role === 'api' ? OF_THE_API : [])]
    .filter((hazard) => hazard.isPresent(config) && !config.ACCEPT_UNSAFE.includes(hazard.setting))
    .map(({ setting, advice }) => `  ${setting} ${advice}`);
  if (found.length === 0) return;
  const lines = ['These settings are unsafe in production:', ...found, 'To keep one, name it in ACCEPT_UNSAFE.'];
  throw misconfigured(lines.join('\n'));
}
