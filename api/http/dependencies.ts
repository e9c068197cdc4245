import type { Logger } from 'pino';
import type { Locate } from '../../adapters/analytics/locator.js';
import type { Ffmpeg } from '../../adapters/ffmpeg/ffmpeg.js';
import type { FileStorage } from '../../adapters/file-storage.js';
import type { LanguageModel } from '../../adapters/language-model/language-model.js';
import type { Labellers } from '../../adapters/labelling/labeller.js';
import type { ContentReviewer } from '../../adapters/moderation/content-reviewer.js';
import type { OutboundGuard } from '../../adapters/outbound/outbound-guard.js';
import type { SecretBox } from '../../adapters/secret-box.js';
import type { SocialProvider } from '../../adapters/social/social-provider.js';
import type { TemporalGateway } from '../../adapters/temporal/temporal-gateway.js';
import type { XmlTools } from '../../adapters/xml/xml-tools.js';
import type { Database } from '../../db/database.js';
import type { Wakeups } from '../../db/engine/wakeups.js';

export type RateLimitTier = 'anonymous' | 'authenticated' | 'sensitive';

export interface ApiSettings {
  version: string;
  /** Also the issuer of access tokens. */
  publicUrl: string;
  mailFrom: string | undefined;
  sendGridUrls: { GLOBAL: string; EU: string };
  /** Empty for the system's own. */
  dnsServers: string[];
  /** Signs what Twilio reports about texts. */
  twilioAuthToken: string | undefined;
  /** Absent when limits are off. */
  rateLimits: (Record<RateLimitTier, number> & { windowSeconds: number }) | undefined;
  requestTimeoutMs: number;
  corsOrigins: string[];
  /** How many proxies stand in front, whose X-Forwarded headers are believed. */
  trustedProxies: number;
  requireHttps: boolean;
  maintenance: boolean;
  /** Where the built browser code is. */
  webFolder: string;
}

export interface ApiDependencies {
  settings: ApiSettings;
  db: Database;
  files: FileStorage;
  outbound: OutboundGuard;
  xml: XmlTools;
  ffmpeg: Ffmpeg;
  reviewer: ContentReviewer;
  labellers: Labellers;
  languageModel: LanguageModel | undefined;
  locate: Locate;
  secrets: SecretBox;
  /** Those that are set up. */
  socialProviders: SocialProvider[];
  temporal: TemporalGateway;
  outbox: { nudge(): void };
  wakeups: Wakeups;
  /** Aborted when the server begins to stop. */
  stopping: AbortSignal;
  log: Logger;
}
