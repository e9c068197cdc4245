import { parseConnectionUrl } from 'nodemailer/lib/shared';
import { SmtpSession, type Envelope, type SendResult, type SmtpSettings } from './smtp-session.js';

export interface SmtpPoolOptions {
  /** In nodemailer's form: `smtp://user:password@host:587?requireTLS=true`, or `smtps://…`. */
  url: string;
  connections: number;
  timeoutMs: number;
}

/**
 * Keeps connections to the relay open and hands them out in turn, so that concurrent sends share them evenly.
 * nodemailer's own pool cannot say whether a mail had been written when its connection broke.
 */
export class SmtpPool {
  readonly size: number;
  readonly #settings: SmtpSettings;
  readonly #idle: SmtpSession[] = [];
  readonly #waiting: (() => void)[] = [];
  #busy = 0;

  constructor({ url, connections, timeoutMs }: SmtpPoolOptions) {
    this.size = connections;
    const timeouts = { connectionTimeout: timeoutMs, greetingTimeout: timeoutMs, socketTimeout: timeoutMs };
    this.#settings = { ...timeouts, socketCloseTimeout: 1000, ...parseConnectionUrl(url) };
  }

  /** `write` is called once a connection is ready. It may withhold the mail by giving nothing. */
  async send(envelope: Envelope, write: () => Promise<string | undefined>): Promise<SendResult> {
    if (this.#busy < this.size) this.#busy++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      let session = this.#takeIdle();
      if (!session) {
        session = new SmtpSession(this.#settings);
        const hold = await session.open();
        if (hold) return { kind: 'broken', inDoubt: false, hold };
      }
      const transfer = await session.send(envelope, write());
      this.#idle.push(session);
      return transfer;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#busy--;
    }
  }

  close(): void {
    for (const session of this.#idle.splice(0)) session.quit();
  }

  #takeIdle(): SmtpSession | undefined {
    let session = this.#idle.pop();
    while (session && !session.isOpen) session = this.#idle.pop();
    return session;
  }
}
