import type { MailCarrier, Parcel, SendResult } from '../../adapters/mail-carrier.js';
import type { Queryable } from '../../db/database.js';
import { bookSingleMail } from '../../db/messaging/provider-rates.js';
import { FairTurns } from '../../domain/engine/fair-turns.js';
import { pause, SharedRate } from './shared-rate.js';

export interface OutletSettings {
  providerId: string;
  connections: number;
  ratePerSecond: number | null;
  onAnswer?: (kind: 'bulk' | 'single', outcome: SendResult['kind']) => void;
}

const SINGLE_MAIL_CONNECTIONS = 3;

/**
 * One provider, as a worker uses it. Accounts take turns at its connections and at its rate limit. A mail waits for the
 * limit while it has its turn, so a relay that stalls gets no burst afterwards.
 */
export class MailOutlet {
  readonly #bulk: MailCarrier;
  readonly #singles: MailCarrier;
  readonly #bulkTurns: FairTurns<number>;
  readonly #singleTurns = new FairTurns<number>(SINGLE_MAIL_CONNECTIONS);
  readonly #rates = new Map<number, SharedRate>();

  constructor(
    private readonly db: Queryable,
    readonly settings: OutletSettings,
    openCarrier: () => MailCarrier,
  ) {
    this.#bulk = openCarrier();
    this.#singles = openCarrier();
    this.#bulkTurns = new FairTurns(settings.connections);
  }

  get staysLocal(): boolean {
    return this.#bulk.staysLocal;
  }

  /** Gives nothing if `patience` ends before it is the mail's turn. */
  sendBulk(accountId: number, parcel: Parcel, patience: AbortSignal): Promise<SendResult | undefined> {
    const rate = this.#rateOf(accountId);
    return this.#bulkTurns.run(accountId, patience, async () =>
      !rate || (await rate.take(patience)) ? this.#send('bulk', parcel) : undefined,
    );
  }

  /** On connections of its own, and ahead of bulk mail in the rate limit. */
  sendSingle(accountId: number, parcel: Parcel, patience: AbortSignal): Promise<SendResult | undefined> {
    const { providerId, ratePerSecond } = this.settings;
    return this.#singleTurns.run(accountId, patience, async () => {
      if (ratePerSecond !== null) await pause(await bookSingleMail(this.db, providerId, 1000 / ratePerSecond));
      return this.#send('single', parcel);
    });
  }

  close(): void {
    this.#bulk.close();
    this.#singles.close();
  }

  async #send(kind: 'bulk' | 'single', parcel: Parcel): Promise<SendResult> {
    const answer = await (kind === 'bulk' ? this.#bulk : this.#singles).send(parcel);
    this.settings.onAnswer?.(kind, answer.kind);
    return answer;
  }

  #rateOf(accountId: number): SharedRate | undefined {
    const { providerId, ratePerSecond } = this.settings;
    if (ratePerSecond === null) return undefined;
    const rate = this.#rates.get(accountId) ?? new SharedRate(this.db, { providerId, accountId }, ratePerSecond);
    this.#rates.set(accountId, rate);
    return rate;
  }
}
