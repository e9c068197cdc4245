import type { SecondFactorPolicy } from '../sso/oauth-scopes.js';

export interface AccountSettings extends SecondFactorPolicy {
  /** Whether anyone may register with a password. */
  registration: boolean;
  /** Whether a magic link to an unknown address creates the user. */
  magicLinkSignUp: boolean;
  linkLifetimeMinutes: number;
  /** Where a sign-in may lead, besides Callboard's own pages: origins, or URLs whose path is a prefix. */
  returnToAllowList: string[];
  passwordMinLength: number;
  /** Whether a password needs a capital, a digit and a special character. */
  passwordMixed: boolean;
  /** Whether bulk mail may note who opens it, and who follows its links. */
  trackOpens: boolean;
  trackClicks: boolean;
  /** Whether a new entry is hidden until a moderator approves it. */
  moderateContent: boolean;
  /** Who hears of pending entries and analyses, besides the moderators. */
  moderationRecipients: string[];
  /** The flavors that an ingest makes. */
  flavorParamsIds: number[];
  /** For events, and so for the audit log and the log of webhooks. */
  eventRetentionDays: number;
  /** A message to at most so many people records `delivery.sent` for each. */
  sentEventsUpTo: number;
  /** The sites that may embed the dashboards, besides Callboard's own. */
  analyticsOrigins: string[];
}

export const DEFAULT_ACCOUNT_SETTINGS: AccountSettings = {
  registration: true,
  magicLinkSignUp: false,
  linkLifetimeMinutes: 10,
  returnToAllowList: [],
  passwordMinLength: 8,
  passwordMixed: false,
  oauthSecondFactorScopes: [],
  oauthSecondFactorHours: 24,
  trackOpens: true,
  trackClicks: true,
  moderateContent: false,
  moderationRecipients: [],
  flavorParamsIds: [2],
  eventRetentionDays: 365,
  sentEventsUpTo: 1_000,
  analyticsOrigins: [],
};
