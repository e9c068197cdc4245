import { setTimeout as sleep } from 'node:timers/promises';
import { isUnauthorized, type Caller } from '../caller.js';
import type { LinkUse, Mail } from '../evidence.js';

interface Link extends LinkUse {
  token: string;
  code: string | undefined;
  refreshToken?: string | undefined;
}

const MOST_TRIES = 400;
const MOST_WAITING = 8;

/** People who ask for links, and who try hard to use each more than once. */
export class SignIns {
  readonly accepted: string[] = [];
  readonly #links = new Map<string, Link>();
  #asked = 0;

  constructor(private readonly caller: Caller) {}

  get uses(): LinkUse[] {
    return [...this.#links.values()];
  }

  get isBehind(): boolean {
    return this.accepted.filter((email) => !this.#links.has(email)).length >= MOST_WAITING;
  }

  /** This request takes no Idempotency-Key, so it is made once, and an address never has two links. */
  async ask(): Promise<void> {
    const email = `visitor${this.#asked++}@example.com`;
    if ((await this.caller.once('POST /auth/magic-link', { body: { email } })) !== 'unknown') this.accepted.push(email);
  }

  /** At both APIs at the same moment, and by its code too. A repeat of the mail sets that off again. */
  async use({ to: email, token = '' }: Mail, code: string | undefined): Promise<void> {
    const link = this.#links.get(email) ?? { email, token, code, answers: [] };
    this.#links.set(email, link);
    await Promise.all([
      this.#spend(link, { token }),
      this.#spend(link, { token }),
      code && this.#spend(link, { code }),
    ]);
  }

  /** After the last kill, when a spending that a crash had undone would show. */
  async useAllAgain(): Promise<void> {
    for (const link of this.#links.values()) {
      await this.#spend(link, { token: link.token });
      if (link.refreshToken) link.sessionLasted = await this.#isRefreshed(link.refreshToken);
    }
  }

  async #spend(link: Link, secret: { token: string } | { code: string }): Promise<void> {
    for (let tries = 0; tries < MOST_TRIES; tries++, await sleep(500)) {
      try {
        const answer = await ('token' in secret
          ? this.caller.once('POST /auth/magic-login', { body: secret })
          : this.caller.once('POST /auth/verify-code', { body: { email: link.email, ...secret } }));
        link.answers.push(answer === 'unknown' ? answer : 'signedIn');
        if (answer === 'unknown') continue;
        link.refreshToken = answer.tokens?.refreshToken ?? undefined;
      } catch (error) {
        if (!isUnauthorized(error)) throw error;
        link.answers.push('refused');
      }
      return;
    }
  }

  async #isRefreshed(refreshToken: string): Promise<boolean> {
    try {
      return (await this.caller.once('POST /auth/refresh', { body: { refreshToken } })) !== 'unknown';
    } catch (error) {
      if (isUnauthorized(error)) return false;
      throw error;
    }
  }
}
