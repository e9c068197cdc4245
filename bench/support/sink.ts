import { fork } from 'node:child_process';
import { once } from 'node:events';

export interface SinkTally {
  mails: number;
  recipients: number;
  bytes: number;
  /** When the first mail had arrived, in milliseconds since 1970. */
  firstAt: number;
  lastAt: number;
}

export type Sink = Awaited<ReturnType<typeof startSink>>;

/** An SMTP server in another process that counts mails and does nothing else. */
export async function startSink() {
  const child = fork(new URL('sink-main.js', import.meta.url));
  const [port] = (await once(child, 'message')) as [number];
  return {
    url: `smtp://127.0.0.1:${port}`,
    /** Returns the tally so far, starts a new one, and from now on waits this long before each reply. */
    async reset(replyDelayMs = 0): Promise<SinkTally> {
      child.send(replyDelayMs);
      const [tally] = (await once(child, 'message')) as [SinkTally];
      return tally;
    },
    stop: () => child.disconnect(),
  };
}
