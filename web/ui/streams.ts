import { createParser } from 'eventsource-parser';
import { useEffect, useRef, useState } from 'preact/hooks';
import { outputOf, requestOf, type Connection, type Input, type Route } from '../../api/client.js';
import { useEnvironment } from './environment.js';

const MAX_PAUSE_MS = 30_000;

type Hear = (event: string, data: unknown) => void;

/**
 * Follows server-sent events while `input` is given. `EventSource` cannot send a token, so this is fetch. It reconnects
 * where it left off, also with a new session, and after a refusal waits for one. It gives that refusal.
 */
export function useEventStream<R extends Route>(route: R, input: Input<R> | undefined, hear: Hear): unknown {
  const { connection, onFailure } = useEnvironment();
  const [refusal, setRefusal] = useState<unknown>();
  const latest = useRef({ hear, lastId: '' });
  latest.current.hear = hear;

  useEffect(() => {
    if (!input) return undefined;
    const stop = new AbortController();
    void follow({ ...connection, signal: stop.signal }, route, input, latest.current).then((error) => {
      if (stop.signal.aborted) return;
      setRefusal(error);
      onFailure?.(error);
    });
    return () => (stop.abort(), setRefusal(undefined));
  }, [connection, JSON.stringify(input)]);
  return refusal;
}

async function follow<R extends Route>(
  connection: Connection & { signal: AbortSignal },
  route: R,
  input: Input<R>,
  listener: { hear: Hear; lastId: string },
): Promise<unknown> {
  const { signal } = connection;
  for (let pauseMs = 1000; !signal.aborted; pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS)) {
    const parser = createParser({
      onEvent({ event = '', id, data }) {
        [listener.lastId, pauseMs] = [id ?? listener.lastId, 1000];
        listener.hear(event, JSON.parse(data));
      },
    });
    try {
      const { target, headers } = requestOf(connection, route, input);
      if (listener.lastId) headers.set('Last-Event-ID', listener.lastId);
      const response = await fetch(target, { headers, signal });
      const { ok, status, body } = response;
      // A cookie is renewed with no change here, so its refusal may pass.
      if (!ok && status < 429 && (connection.apiKey || status !== 401))
        return await outputOf(response, target).catch((refusal: unknown) => refusal);
      const reader = ok ? body?.pipeThrough(new TextDecoderStream()).getReader() : undefined;
      for (let part = await reader?.read(); part && !part.done; part = await reader?.read()) parser.feed(part.value);
    } catch {
      // The network is away, or the stream was stopped.
    }
    await pause(pauseMs * (0.5 + Math.random()), signal);
  }
  return undefined;
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = () => (clearTimeout(timer), signal.removeEventListener('abort', end), resolve());
    const timer = setTimeout(end, signal.aborted ? 0 : ms);
    signal.addEventListener('abort', end);
  });
}
