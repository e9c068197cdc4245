import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Environment } from './config.js';
import { readPrivateJson, writePrivateJson } from './private-json.js';

/** `DATA_DIR/dev.json`: how to reach a running `callboard dev`. It exists from ready until stopped. */
export interface DevFile {
  url: string;
  temporalAddress: string;
  temporalNamespace: string;
  temporalUiUrl: string | null;
  databaseUrl: string;
  inboxUrl: string | null;
  smtpUrl: string;
  mailFrom: string;
  secretKey: string;
  accountId: number;
  apiKey: string;
  /** Null if the secret was stored under a SECRET_KEY that is not set now. */
  kaltura: { partnerId: number; adminSecret: string } | null;
}

const pathIn = (dataDir: string) => join(dataDir, 'dev.json');

export const readDevFile = (dataDir: string) => readPrivateJson<DevFile>(pathIn(dataDir));
export const writeDevFile = (dataDir: string, dev: DevFile) => writePrivateJson(pathIn(dataDir), dev);
export const removeDevFile = (dataDir: string) => rm(pathIn(dataDir), { force: true });

/** The variables under which another process joins this instance. */
export function settingsOf(dev: Omit<DevFile, 'accountId' | 'apiKey' | 'kaltura'> & { apiKey?: string }): Environment {
  return {
    NODE_ENV: 'development',
    DATABASE_URL: dev.databaseUrl,
    TEMPORAL_ADDRESS: dev.temporalAddress,
    TEMPORAL_NAMESPACE: dev.temporalNamespace,
    TEMPORAL_UI_URL: dev.temporalUiUrl ?? undefined,
    SMTP_URL: dev.smtpUrl,
    MAIL_FROM: dev.mailFrom,
    SMS_TO_INBOX: dev.inboxUrl ? 'on' : undefined,
    PUBLIC_URL: dev.url,
    SECRET_KEY: dev.secretKey,
    CALLBOARD_URL: dev.url,
    CALLBOARD_API_KEY: dev.apiKey,
  };
}
