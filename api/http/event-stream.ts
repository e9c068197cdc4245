import { once } from 'node:events';
import type { Request, Response } from 'express';
import { z } from 'zod';

export const EVENT_STREAM_TYPE = 'text/event-stream';
export const LAST_EVENT_HEADER = 'Last-Event-ID';

/** The schema of each event's data, by the event's name. */
type Events = Record<string, z.ZodType>;

/** A client that reconnects sends the last `id` that it got, in the header Last-Event-ID. */
export type ServerEvent<Of extends Events = Events> = {
  [Name in keyof Of & string]: { event: Name; data: z.input<Of[Name]>; id?: string | number };
}[keyof Of & string];

/** It is started once the request has been admitted, and must end when `closed` is aborted. */
export type EventStream<Of extends Events = Events> = (closed: AbortSignal) => AsyncIterable<ServerEvent<Of>>;

const eventsByOutput = new WeakMap<z.ZodType, Events>();

/** The `output` of a GET that answers with server-sent events. */
export function eventStream<Of extends Events>(events: Of) {
  const output = z.custom<EventStream<Of>>();
  eventsByOutput.set(output, events);
  return output;
}

export const eventsOf = (output: z.ZodType | undefined) => output && eventsByOutput.get(output);

export function describeEvents(events: Events): z.ZodType {
  const described = Object.entries(events).map(([name, data]) =>
    z.object({ event: z.literal(name), id: z.string().optional(), data }).meta({
      // On the wire the data is a text, which holds JSON.
      override: ({ jsonSchema }: { jsonSchema: { properties?: unknown } }) => {
        const properties = jsonSchema.properties as Record<string, unknown>;
        properties.data = { type: 'string', contentMediaType: 'application/json', contentSchema: properties.data };
      },
    }),
  );
  return z.union(described).describe('One server-sent event.');
}

/** Proxies commonly close a connection that has been silent for 30 or 60 s. */
const KEEP_ALIVE_MS = 20_000;
const RECONNECT_MS = 1_000;

export async function sendEvents(
  request: Request,
  response: Response,
  { stream, events, stopping }: { stream: EventStream; events: Events; stopping: AbortSignal },
): Promise<void> {
  // nginx holds an answer back unless it is told otherwise. An idle connection would delay a stop.
  response.writeHead(200, {
    'Content-Type': `${EVENT_STREAM_TYPE}; charset=utf-8`,
    'Cache-Control': 'no-store, no-transform',
    'X-Accel-Buffering': 'no',
    Connection: 'close',
  });
  if (request.method === 'HEAD') return void response.end();

  const closed = new AbortController();
  const close = () => closed.abort();
  stopping.addEventListener('abort', close);
  response.once('close', close);
  if (stopping.aborted || response.closed) close();
  const keepAlive = setInterval(() => response.write(':\n\n'), KEEP_ALIVE_MS);
  try {
    response.write(`retry: ${RECONNECT_MS}\n\n`);
    for await (const { event, id, data } of stream(closed.signal)) {
      const json = JSON.stringify(events[event]?.parse(data));
      const hasRoom = response.write(`event: ${event}\n${id === undefined ? '' : `id: ${id}\n`}data: ${json}\n\n`);
      // A reader that is slow holds up its own stream, and nothing piles up here.
      if (!hasRoom) await once(response, 'drain', { signal: closed.signal });
    }
  } catch (error) {
    if (!closed.signal.aborted) throw error;
  } finally {
    clearInterval(keepAlive);
    stopping.removeEventListener('abort', close);
  }
  response.end();
}
