import { z } from 'zod';
import { Problem } from '../domain/engine/problem.js';
import { api } from './settings/api.js';
import { commandLine, general } from './settings/general.js';
import { files, media } from './settings/media.js';
import { mail, sms } from './settings/messaging.js';
import { detectors } from './settings/moderation.js';
import { monitoring } from './settings/monitoring.js';
import { socialEndpoints, socialLogin } from './settings/sso.js';
import { temporal, temporalPrograms } from './settings/temporal.js';

/** The sections of docs/configuration.md, which is generated from them. */
export const SETTING_GROUPS = [
  general,
  temporal,
  mail,
  sms,
  files,
  media,
  detectors,
  api,
  socialLogin,
  socialEndpoints,
  monitoring,
  commandLine,
  temporalPrograms,
];

export const configSchema = z.object({
  ...general.settings,
  ...temporal.settings,
  ...mail.settings,
  ...sms.settings,
  ...files.settings,
  ...media.settings,
  ...detectors.settings,
  ...api.settings,
  ...socialLogin.settings,
  ...socialEndpoints.settings,
  ...monitoring.settings,
  ...commandLine.settings,
  ...temporalPrograms.settings,
});

export type Config = z.output<typeof configSchema> & {
  /** The variables as they were given, for a library that reads them by its own rules. */
  given: Record<string, string>;
};
export type Environment = Record<string, string | undefined>;

export const DEFAULT_PORT = 3000;
/** The sender under `callboard dev`, unless MAIL_FROM names one. */
export const DEV_SENDER = 'Callboard <callboard@example.com>';

/** Names every variable that is wrong. Values are not repeated, since some are secrets. */
export function parseConfig(environment: Environment): Config {
  const given = Object.fromEntries(
    Object.entries(environment).flatMap(([name, value]) => (value?.trim() ? [[name, value.trim()]] : [])),
  );
  const { data, error } = configSchema.safeParse(given);
  if (data) return { ...data, given };
  const faults = new Set(error.issues.map((issue) => `${String(issue.path[0])} ${issue.message}.`));
  throw misconfigured([...faults].join('\n'));
}

/** For settings that only some commands need. */
export function required<Name extends keyof Config>(config: Config, name: Name): NonNullable<Config[Name]> {
  const value = config[name];
  if (value !== undefined) return value;
  throw notSet(config, name);
}

export const notSet = (config: Config, name: keyof Config) =>
  misconfigured(`${name} is not set. Set it, or start \`callboard dev\` with the same DATA_DIR (${config.DATA_DIR}).`);

export const misconfigured = (message: string) => new Problem('invalid', 'invalidConfiguration', message);
