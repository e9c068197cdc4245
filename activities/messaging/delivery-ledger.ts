import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { isUnreachable, type Database } from '../../db/database.js';
import { exchange, type PositionedOutcome, type Round } from '../../db/messaging/sending-rounds.js';

/** Outcomes in hand outlive a restart of Postgres, which spares those people a repeat. */
const PATIENCE_MS = 30_000;
const RETRY_MS = 200;

/**
 * Writes down, for all connections of a round, which mails are about to leave and what became of the last ones.
 * Whatever arrives during one commit shares the next. A connection's next claim never commits before its last
 * outcome, so a crash leaves at most one mail per connection in doubt.
 */
export class DeliveryLedger {
  #outcomes: PositionedOutcome[] = [];
  #claims: { position: number; answer: (granted: boolean) => void }[] = [];
  #writing: Promise<void> | undefined;
  #failure: { error: unknown } | undefined;

  constructor(
    private readonly db: Database,
    private readonly round: Round,
    /** Called when the round has lost the right, or the means, to claim more. */
    private readonly onStop: () => void,
  ) {}

  /** Whether the mail may leave. */
  claim(position: number): Promise<boolean> {
    return new Promise((answer) => {
      this.#claims.push({ position, answer });
      this.#writing ??= this.#write();
    });
  }

  record(outcome: PositionedOutcome): void {
    this.#outcomes.push(outcome);
    this.#writing ??= this.#write();
  }

  /** Waits until all is stored. Throws if something could not be. */
  async flush(): Promise<void> {
    await this.#writing;
    if (this.#failure) throw this.#failure.error;
  }

  async #write(): Promise<void> {
    do {
      await nextTurn();
      const claims = this.#claims.splice(0);
      const granted = await this.#exchange(
        this.#outcomes.splice(0),
        claims.map((claim) => claim.position),
      );
      for (const { position, answer } of claims) answer(granted.includes(position));
    } while (this.#outcomes.length + this.#claims.length > 0);
    this.#writing = undefined;
  }

  async #exchange(outcomes: PositionedOutcome[], claims: number[]): Promise<number[]> {
    const giveUpAt = Date.now() + PATIENCE_MS;
    while (!this.#failure) {
      try {
        const { mayContinue, granted } = await exchange(this.db, this.round, outcomes, claims);
        if (!mayContinue) this.onStop();
        return granted;
      } catch (error) {
        if (isUnreachable(error) && Date.now() < giveUpAt) await sleep(RETRY_MS);
        else this.#failure = { error };
      }
    }
    this.onStop();
    return [];
  }
}
