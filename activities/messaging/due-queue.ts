import type { DueDelivery } from '../../db/messaging/sending-rounds.js';

const PAGE_SIZE = 500;

/** Hands out due deliveries in order. It reads the next page before this one is used up, so that nobody waits. */
export class DueQueue {
  #ready: DueDelivery[] = [];
  #last: DueDelivery | undefined;
  #reading: Promise<void> | undefined;
  #exhausted = false;
  #failure: { error: unknown } | undefined;

  constructor(private readonly read: (after: DueDelivery | undefined, limit: number) => Promise<DueDelivery[]>) {}

  async next(): Promise<DueDelivery | undefined> {
    for (;;) {
      if (this.#ready.length < PAGE_SIZE / 2 && !this.#exhausted) this.#reading ??= this.#readPage();
      if (this.#ready.length > 0 || !this.#reading) break;
      await this.#reading;
    }
    if (this.#failure) throw this.#failure.error;
    return this.#ready.shift();
  }

  /** For a delivery that was never begun. */
  putBack(delivery: DueDelivery): void {
    this.#ready.unshift(delivery);
  }

  async #readPage(): Promise<void> {
    try {
      const page = await this.read(this.#last, PAGE_SIZE);
      this.#ready.push(...page);
      this.#last = page.at(-1);
      this.#exhausted = page.length < PAGE_SIZE;
    } catch (error) {
      this.#failure = { error };
      this.#exhausted = true;
    }
    this.#reading = undefined;
  }
}
