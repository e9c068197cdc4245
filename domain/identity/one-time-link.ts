import type { Reason } from '../engine/problem.js';

export const LINK_PURPOSES = ['signIn', 'verifyEmail', 'resetPassword'] as const;
export type LinkPurpose = (typeof LINK_PURPOSES)[number];

export const LINK_CHANNELS = ['email', 'sms'] as const;
export type LinkChannel = (typeof LINK_CHANNELS)[number];

const OPEN_LINK_STATUSES = ['pending', 'sending', 'sent'] as const;
/** `sending` counts, because a mail can be read before its sender has written down that it left. */
const SPENDABLE_LINK_STATUSES = ['sending', 'sent'] as const;
const LINK_OUTCOMES = ['redeemed', 'revoked', 'expired', 'withheld', 'failed'] as const;
export const LINK_STATUSES = [...OPEN_LINK_STATUSES, ...LINK_OUTCOMES] as const;
export type LinkStatus = (typeof LINK_STATUSES)[number];

/** The states from which each state can be reached. */
export const LINK_TRANSITIONS = {
  sending: ['pending', 'sending'],
  sent: ['sending'],
  redeemed: SPENDABLE_LINK_STATUSES,
  revoked: OPEN_LINK_STATUSES,
  expired: OPEN_LINK_STATUSES,
  withheld: ['pending', 'sending'],
  failed: OPEN_LINK_STATUSES,
} as const satisfies Record<Exclude<LinkStatus, 'pending'>, readonly LinkStatus[]>;
export type LinkChange = keyof typeof LINK_TRANSITIONS;

export const isOpen = (status: LinkStatus) => OPEN_LINK_STATUSES.some((open) => open === status);
export const isSpendable = (status: LinkStatus) => SPENDABLE_LINK_STATUSES.some((spendable) => spendable === status);
export const isUnsent = (status: LinkStatus) => status === 'pending' || status === 'sending';

export const CODE_DIGITS = 6;
export const TRIES_PER_CODE = 5;
/** Over all codes of an address, so that asking for more links buys no more guesses. */
export const WRONG_CODES_PER_DAY = 25;
/** The other links last as long as the account says. This one grants no access, and is often opened late. */
export const VERIFICATION_LIFETIME_MINUTES = 24 * 60;

const LANDING_PAGES: Record<LinkPurpose, string> = {
  signIn: '/token',
  verifyEmail: '/verify-email',
  resetPassword: '/reset-password',
};

export function linkUrl(publicUrl: string, purpose: LinkPurpose, token: string): string {
  return `${publicUrl}${LANDING_PAGES[purpose]}?i=${token}`;
}

export const TOKEN_REFUSALS = {
  unknown: 'This link is not known. Check that it was copied whole, or ask for a new one.',
  used: 'This link has been used already. Ask for a new one.',
  expired: 'This link has expired. Ask for a new one.',
  withdrawn: 'This link is no longer valid. Ask for a new one.',
};

const WITHHOLDING_REASONS = {
  unknownAddress: 'No user has this address.',
  userBlocked: 'The user is blocked.',
  linksTurnedOff: 'The user has turned sign-in links off.',
  noPhone: 'The user has no phone number.',
  alreadyVerified: 'The address is verified already.',
} as const;
export type WithholdingCode = keyof typeof WITHHOLDING_REASONS;

interface Addressee {
  id: string;
  status: string;
  phone: string | null;
  emailVerifiedAt: Date | null;
  lastLoginAt: Date | null;
  magicLinkEnabled: boolean;
}

/** Why a link may not serve whoever has its address now. Asked before it is sent, and again before it is spent. */
export function reasonToWithhold(
  link: { purpose: LinkPurpose; channel: LinkChannel; userId: string | null },
  user: Addressee | undefined,
  { magicLinkSignUp }: { magicLinkSignUp: boolean },
): Reason<WithholdingCode> | undefined {
  const because = (code: WithholdingCode) => ({ code, message: WITHHOLDING_REASONS[code] });
  if (link.userId !== null && link.userId !== user?.id) return because('unknownAddress');
  if (!user) {
    const signsUp = magicLinkSignUp && link.purpose === 'signIn' && link.channel === 'email';
    return signsUp ? undefined : because('unknownAddress');
  }
  if (user.status !== 'active') return because('userBlocked');
  // Until the mailbox is proved, it may be a stranger who turned them off.
  const wishCounts = user.emailVerifiedAt !== null || user.lastLoginAt === null || link.channel === 'sms';
  if (link.purpose === 'signIn' && !user.magicLinkEnabled && wishCounts) return because('linksTurnedOff');
  if (link.channel === 'sms' && !user.phone) return because('noPhone');
  if (link.purpose === 'verifyEmail' && link.userId === null && user.emailVerifiedAt) return because('alreadyVerified');
  return undefined;
}
