import { afterDeferral, afterDoubt, type DeliveryOutcome } from './delivery.js';
import { holdFor, judgeRefusal, type Hold, type Refusal } from './relay-replies.js';

/** What came of handing one mail to the relay. */
export type Transfer =
  | { kind: 'accepted'; reply: string }
  | ({ kind: 'refused' } & Refusal)
  /** With `inDoubt`, the whole mail had been written, and the relay may have taken it. */
  | { kind: 'broken'; inDoubt: boolean; hold: Hold };

interface Attempted {
  attempts: number;
  repeated: boolean;
}

/** So many refusals by policy, with no mail taken between them, are about us and not about the recipients. */
const POLICY_REFUSALS_IN_A_ROW = 10;

/** Decides what each transfer means for its delivery, and whether it speaks against going on. */
export class TransferJudge {
  #policyRefusals: number;

  constructor({ relayTakesOurMail }: { relayTakesOurMail: boolean }) {
    this.#policyRefusals = relayTakesOurMail ? 0 : POLICY_REFUSALS_IN_A_ROW;
  }

  judge(transfer: Transfer, delivery: Attempted, now: number): { outcome: DeliveryOutcome; hold?: Hold } {
    const attempts = delivery.attempts + 1;
    // It goes to the back of the queue, so that a few stubborn recipients cannot keep the others waiting.
    const unspent: DeliveryOutcome = { status: 'sending', attempts: delivery.attempts, dueAt: new Date(now) };

    if (transfer.kind === 'accepted') {
      this.#policyRefusals = 0;
      return { outcome: { status: 'processed', attempts, response: transfer.reply } };
    }
    if (transfer.kind === 'broken') {
      return {
        outcome: transfer.inDoubt ? afterDoubt(attempts, delivery.repeated, now) : unspent,
        hold: transfer.hold,
      };
    }

    const { reply: message } = transfer;
    const verdict = judgeRefusal(transfer);
    if (verdict === 'tryLater') return { outcome: afterDeferral(attempts, message, now) };
    if (verdict === 'bounce')
      return { outcome: { status: 'bounce', attempts, error: { code: 'recipientRefused', message } } };
    if (verdict === 'policy' && this.#policyRefusals++ < POLICY_REFUSALS_IN_A_ROW) {
      const status = transfer.stage === 'recipient' ? 'bounce' : 'error';
      return { outcome: { status, attempts, error: { code: 'refusedByPolicy', message } } };
    }
    return { outcome: unspent, hold: holdFor(verdict === 'policy' ? 'senderRefused' : verdict, message) };
  }
}
