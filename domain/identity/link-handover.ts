import type { Reason } from '../engine/problem.js';
import { holdFor, judgeRefusal } from '../messaging/relay-replies.js';
import type { Transfer } from '../messaging/transfer-judge.js';

/** What came of handing a link to the mail relay or the SMS provider. Only `held` is tried again. */
export type Handover = { outcome: 'accepted' } | { outcome: 'held' | 'refused'; reason: Reason };

/** A mail in doubt is sent again: two copies of one link do no harm, and none keeps someone out. */
export function handoverOf(transfer: Transfer): Handover {
  if (transfer.kind === 'accepted') return { outcome: 'accepted' };
  if (transfer.kind === 'broken') return { outcome: 'held', reason: transfer.hold };

  const { reply: message } = transfer;
  const verdict = judgeRefusal(transfer);
  if (verdict === 'bounce') return { outcome: 'refused', reason: { code: 'recipientRefused', message } };
  if (verdict === 'policy') return { outcome: 'refused', reason: { code: 'refusedByPolicy', message } };
  return { outcome: 'held', reason: verdict === 'tryLater' ? { code: verdict, message } : holdFor(verdict, message) };
}
