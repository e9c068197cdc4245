import { sql } from 'drizzle-orm';
import type { Database, Scope } from '../database.js';

// The triggers on `sessions` and `events` know this name and their topics too.
const CHANNEL = 'wakeups';

export const userTopic = (userId: string) => `user/${userId}`;
export const accountTopic = (accountId: number) => `account/${accountId}`;
export const eventsTopic = (accountId: number) => `events/${accountId}`;
export const DISPATCH_TOPIC = 'dispatch';

/** Once the transaction commits, tells every process that there is something new to read about these topics. */
export async function wake({ db }: Pick<Scope, 'db'>, topics: string[]): Promise<void> {
  await db.execute(sql`select pg_notify(${CHANNEL}, topic) from unnest(${sql.param(topics)}::text[]) topic`);
}

export interface Watch {
  /** Waits for a wake-up since the last wait, at most until the given time or until the watcher is closed. */
  news(until: number): Promise<void>;
  stop(): void;
}

/**
 * Hears `wake` on one connection. A wake-up carries nothing, and its watcher reads what is new. So one too many does no
 * harm, and those that were lost while the connection was down are made up for by waking everyone.
 */
export class Wakeups {
  readonly #watchers = new Map<string, Set<() => void>>();
  #listening: Promise<unknown> | undefined;

  constructor(private readonly db: Database) {}

  /** Connects on first use. From then on, the driver reconnects by itself. */
  async listen(): Promise<void> {
    this.#listening ??= this.db.$client
      .listen(
        CHANNEL,
        (topic) => this.#wake(topic),
        () => [...this.#watchers.keys()].forEach((topic) => this.#wake(topic)),
      )
      .catch((error: unknown) => {
        this.#listening = undefined;
        throw error;
      });
    await this.#listening;
  }

  /** Starts a watch at once, so call it before the first reading. Stop it when done. */
  watch(topics: string[], closed: AbortSignal): Watch {
    let hasNews = false;
    let endWait: (() => void) | undefined;
    const onWake = () => {
      hasNews = true;
      endWait?.();
    };
    closed.addEventListener('abort', onWake);
    for (const topic of topics) this.#watchers.set(topic, (this.#watchers.get(topic) ?? new Set()).add(onWake));

    return {
      async news(until) {
        const timer = setTimeout(onWake, Math.max(until - Date.now(), 0));
        if (!hasNews && !closed.aborted) await new Promise<void>((resolve) => (endWait = resolve));
        clearTimeout(timer);
        hasNews = false;
      },
      stop: () => {
        closed.removeEventListener('abort', onWake);
        for (const topic of topics) {
          this.#watchers.get(topic)?.delete(onWake);
          if (this.watchersOf(topic) === 0) this.#watchers.delete(topic);
        }
      },
    };
  }

  watchersOf(topic: string): number {
    return this.#watchers.get(topic)?.size ?? 0;
  }

  #wake(topic: string): void {
    for (const onWake of this.#watchers.get(topic) ?? []) onWake();
  }
}
