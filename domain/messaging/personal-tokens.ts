import type { KeyScope } from '../identity/permissions.js';

export interface MagicLinkToken {
  type: 'MagicLink';
  /** The page that takes the token. Callboard's own where it is null. */
  baseURL: string | null;
  returnTo: string | null;
  /** In hours from when the mail is written. */
  expiry: number;
  privileges: string | null;
  /** What whoever sent it may do. The link signs in nobody who may do more. */
  senderHolds: KeyScope[];
}

interface UnsubscribeToken {
  type: 'UnsubscribeUri';
  /** Null for the app's, or else Callboard's own page. */
  uri: string | null;
}

export interface QrCodeOptions {
  color?: { dark?: string; light?: string };
  scale?: number;
  width?: number;
  margin?: number;
  errorCorrectionLevel?: 'L' | 'M' | 'Q' | 'H';
}

export interface QrCodeToken {
  type: 'JwtQrCode';
  payload: Record<string, unknown>;
  sealedSecret: string;
  options: QrCodeOptions;
}

/** Tokens whose value is made for each recipient when their mail is written, by name. */
export type PersonalTokens = Record<string, MagicLinkToken | UnsubscribeToken | QrCodeToken>;

/** Lets people, scanners and our own logs recognise the token of a magic link in a bulk mail. */
export const MAIL_LINK_PREFIX = 'cbl_';

export const MAIL_PATHS = {
  click: '/mail/click',
  open: '/mail/open',
  unsubscribe: '/mail/unsubscribe',
  preferences: '/mail/preferences',
} as const;

/** Adds a parameter that needs no encoding, and leaves the rest of the URL as it was written. */
export function withParameter(url: string, name: string, value: string): string {
  const end = url.includes('#') ? url.indexOf('#') : url.length;
  const start = url.slice(0, end);
  return `${start}${start.includes('?') ? '&' : '?'}${name}=${value}${url.slice(end)}`;
}
