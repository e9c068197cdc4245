import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import type { Chance } from '../chance.js';
import { Receiver } from './receiver.js';

export interface Reply {
  status: number;
  body?: string;
}

/** `take` acts at once. Whether and when its reply leaves is up to the weather. */
export function httpReceiver(
  name: string,
  chance: Chance,
  take: (request: IncomingMessage, body: string) => Reply,
): Receiver {
  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = await text(request);
    const { method, url, headers, socket } = request;
    const thing = `${method} ${url} ${String(headers['webhook-id'] ?? headers['idempotency-key'])}`;
    const fate = receiver.fateOf(thing);
    const reply: Reply = fate === 'refuse' ? { status: 503 } : take(request, body);
    if (fate === 'hangUp') return receiver.hangUp(socket.remotePort);
    await receiver.linger(thing);
    response.writeHead(reply.status).end(reply.body);
  }

  const server = createServer((request, response) => void answer(request, response).catch(() => response.destroy()));
  const receiver = new Receiver(name, chance, server);
  return receiver;
}
