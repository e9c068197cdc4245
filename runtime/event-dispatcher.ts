import { driverError } from '../db/database.js';
import { DISPATCH_TOPIC, Wakeups } from '../db/engine/wakeups.js';
import { dispatchBatch, listAccountsBehind, type SubscriberKind } from '../db/events/dispatch.js';
import type { Services } from './services.js';

/** For what no wake-up announces: a batch that failed, or that died with another worker. */
const POLL_MS = 1_000;

/** Carries events from the log to their subscribers, from its construction until it is stopped. */
export class EventDispatcher {
  readonly #stopping = new AbortController();
  readonly #running: Promise<void>;
  /** Accounts whose fault has been logged, with 0 for a fault of them all. */
  readonly #failing = new Set<number>();

  constructor(
    private readonly services: Pick<Services, 'db' | 'outbox' | 'log'>,
    private readonly kinds: readonly SubscriberKind[],
  ) {
    this.#running = this.#run();
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    return this.#running;
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    const wakeups = new Wakeups(this.services.db);
    const watch = wakeups.watch([DISPATCH_TOPIC], signal);
    while (!signal.aborted) {
      const dispatched = await this.#attempt(0, async () => {
        await wakeups.listen();
        return this.#takeTurns();
      });
      if (dispatched === 0) await watch.news(Date.now() + POLL_MS);
    }
    watch.stop();
  }

  /** One batch for each account, so that neither one's backlog nor its fault holds up another. */
  async #takeTurns(): Promise<number> {
    const { db, outbox } = this.services;
    let total = 0;
    for (const accountId of await listAccountsBehind(db)) {
      const dispatched = await this.#attempt(accountId, () => dispatchBatch(db, accountId, this.kinds));
      if (dispatched > 0) outbox.nudge();
      total += dispatched;
    }
    return total;
  }

  async #attempt(accountId: number, work: () => Promise<number>): Promise<number> {
    try {
      const count = await work();
      this.#failing.delete(accountId);
      return count;
    } catch (error) {
      const facts = { err: driverError(error), accountId: accountId || undefined };
      if (!this.#failing.has(accountId))
        this.services.log.warn(facts, 'Events cannot be handed to their subscribers. They wait and are retried.');
      this.#failing.add(accountId);
      return 0;
    }
  }
}
