import type { Reason } from '../engine/problem.js';

/** Faults of ours or of the relay. They hold the send, and count against no recipient. */
export const HOLD_CAUSES = {
  relayUnreachable: 'The mail relay cannot be reached',
  relayTlsFailed: 'No trusted TLS connection to the mail relay could be made',
  relayLoginFailed: 'The mail relay refuses our login',
  relayQuotaExceeded: 'The mail relay says that our quota is used up',
  senderRefused: 'The mail relay refuses mail from this sender',
} as const;

export type HoldCode = keyof typeof HOLD_CAUSES;
export type Hold = Reason<HoldCode>;

export function holdFor(code: HoldCode, detail: string): Hold {
  return { code, message: `${HOLD_CAUSES[code]}: ${detail}` };
}

export interface Refusal {
  stage: 'sender' | 'recipient' | 'content';
  reply: string;
}

/** `policy` may be about this recipient or about us. Only the fate of the other mails can tell. */
export type Verdict = 'tryLater' | 'bounce' | 'policy' | HoldCode;

const QUOTA =
  /\b(sending|daily|hourly|monthly|relay|message|account)\b.{0,30}\b(quota|limit) (exceeded|reached)|credits exceeded/i;
const RELAYING = /relay(ing)?\b.{0,20}\b(denied|not (permitted|allowed))|(unable|not permitted) to relay/i;
// Greylisting speaks of the sender too, but only with a 4xx.
const ABOUT_US = /sender|client host|not verified/i;

/** Decides whom a 4xx or 5xx reply is about, by RFC 5321's codes, RFC 3463's statuses and what relays really say. */
export function judgeRefusal({ stage, reply }: Refusal): Verdict {
  const [, code = '', subject, detail] = /^(\d{3})(?:[ -]#?\d\.(\d+)\.(\d+))?/.exec(reply) ?? [];
  // The reply may quote the address, and `sender@x.test` must not read as a complaint about the sender.
  const words = reply.replace(/\S*@\S*/g, '');
  const aboutSenderAddress = subject === '1' && (detail === '7' || detail === '8');
  const aboutMailbox = (subject === '1' && !aboutSenderAddress) || subject === '2';

  if (['530', '534', '535', '538'].includes(code)) return 'relayLoginFailed';
  if (!aboutMailbox && (QUOTA.test(words) || (code[0] === '5' && subject === '4' && detail === '5'))) {
    return 'relayQuotaExceeded';
  }
  if (code === '421' || code === '503') return 'relayUnreachable';
  if (stage === 'sender' || aboutSenderAddress) return 'senderRefused';
  if (!aboutMailbox && (RELAYING.test(words) || (code[0] === '5' && ABOUT_US.test(words)))) return 'senderRefused';
  if (code[0] === '4') return 'tryLater';
  const aboutRecipient = stage === 'recipient' && (subject !== '7' || /recipient|mailbox|\buser\b/i.test(words));
  return aboutMailbox || aboutRecipient ? 'bounce' : 'policy';
}
