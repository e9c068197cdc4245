import { once } from 'node:events';
import FakeTimers from '@sinonjs/fake-timers';
import express from 'express';
import { sendEvents } from '../../api/http/event-stream.js';

let clock;
beforeEach(() => {
  clock = FakeTimers.install({ toFake: ['setInterval', 'clearInterval'] });
});
afterEach(() => clock.uninstall());

test('a silent stream is kept alive, and its source is stopped when the client leaves', async () => {
  let sourceStopped;
  async function* silent(closed) {
    await (sourceStopped = once(closed, 'abort'));
    yield* [];
  }
  const answer = { stream: silent, events: {}, stopping: new AbortController().signal };
  const server = express()
    .get('/', (request, response) => sendEvents(request, response, answer))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');

  const { body }: any = await fetch(`http://127.0.0.1:${(server.address() as any).port}/`);
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  expect((await reader.read()).value).toBe('retry: 1000\n\n');
  clock.tick(20_000);
  expect((await reader.read()).value).toBe(':\n\n');
  await reader.cancel();
  await sourceStopped;
  server.close().closeAllConnections();
});
