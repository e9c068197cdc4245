import { randomInt } from 'node:crypto';
import { createConnection, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

const handedOut = new Set<number>();

/** The first of the preferred ports that is free, or any other. */
export async function choosePort(...preferred: (number | undefined)[]): Promise<number> {
  for (;;) {
    // Below the range from which the system gives ports to outgoing connections, so that it stays free over a restart.
    const port = preferred.length > 0 ? preferred.shift() : randomInt(10_000, 32_000);
    if (port === undefined || handedOut.has(port)) continue;
    handedOut.add(port);
    if (await isFree(port)) return port;
  }
}

export function isFree(port: number, host = LOOPBACK): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().once('error', () => resolve(false));
    server.listen(port, host, () => server.close(() => resolve(true)));
  });
}

export function isListening(port: number, host = LOOPBACK): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = createConnection(port, host).once('error', () => resolve(false));
    socket.once('connect', () => {
      socket.destroy();
      resolve(true);
    });
  });
}
