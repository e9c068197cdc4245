import { z } from 'zod';
import { eventsTopic, userTopic } from '../../db/engine/wakeups.js';
import { lastPosition } from '../../db/events/dispatch.js';
import { firstPosition, followEvents, readEventsThrough, type EventFilters } from '../../db/events/event-reading.js';
import { currentPermissionsOf } from '../../db/events/readers.js';
import { isSessionAlive } from '../../db/identity/sessions.js';
import { FairTurns } from '../../domain/engine/fair-turns.js';
import { Problem } from '../../domain/engine/problem.js';
import { publicEvent } from '../../domain/events/public-event.js';
import { holds, PERMISSIONS, type Permission } from '../../domain/identity/permissions.js';
import type { Caller } from '../http/caller.js';
import { eventStream, LAST_EVENT_HEADER, type ServerEvent } from '../http/event-stream.js';
import { by } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { parseInput } from '../http/validation.js';
import { event, eventFilters, eventNumber, heldBy } from './event-resource.js';

const MESSAGES = {
  // The name that a browser's `onmessage` hears.
  message: event,
  caughtUp: z.object({ position: z.int() }),
  expired: z.object({ from: z.int(), through: z.int() }).describe('These positions are no longer kept.'),
};

type Message = ServerEvent<typeof MESSAGES>;
type StreamCall = Call<unknown, EventFilters & { follow?: boolean | undefined }, unknown, Caller>;

const EVENTS_PER_READING = 200;
const MAX_STREAMS_PER_ACCOUNT = 200;
const RENEW_SECONDS = 30;
/** A commit wakes all streams of its account at once, and they must leave connections for other requests. */
const readings = new FairTurns<number>(3);

const resumption = z.object({
  lastEventId: eventNumber
    .optional()
    .describe(
      `Start after this position. The header ${LAST_EVENT_HEADER}, which a browser sends by itself, goes first.`,
    ),
});

export const streamEvents = operation({
  method: 'GET',
  path: '/events/stream',
  permission: 'events:read',
  summary: 'Follow events live, by server-sent events',
  description:
    'It starts with the next event, and ends when the credentials do. Reconnect with the last id, and nothing is missed or repeated.',
  query: z.strictObject({
    ...eventFilters,
    ...resumption.shape,
    follow: by.flag.describe('With false, it ends once it has caught up.'),
  }),
  output: eventStream(MESSAGES),
  async handle(call) {
    const { scope, query, dependencies } = call;
    const fromHeader = parseInput(resumption, { lastEventId: call.header(LAST_EVENT_HEADER) || undefined }, 'query');
    const { lastEventId = query.lastEventId ?? Infinity } = fromHeader as z.output<typeof resumption>;
    const start = Math.min(lastEventId, await lastPosition(scope));
    await dependencies.wakeups.listen();
    // Last, so that no other request can come between this count and the start of the watch.
    if (dependencies.wakeups.watchersOf(eventsTopic(scope.accountId)) >= MAX_STREAMS_PER_ACCOUNT) {
      const message = `The account has ${MAX_STREAMS_PER_ACCOUNT} streams open. Close one first.`;
      throw new Problem('rateLimited', 'tooManyStreams', message, { retryAfterSeconds: 10 });
    }
    return (closed) => follow(call, start, closed);
  },
});

async function* follow(call: StreamCall, start: number, closed: AbortSignal): AsyncGenerator<Message> {
  const { scope, caller, query } = call;
  const topics = [eventsTopic(scope.accountId), ...(caller.type === 'user' ? [userTopic(caller.userId)] : [])];
  const watch = call.dependencies.wakeups.watch(topics, closed);
  const endsAt = caller.type === 'user' ? caller.token.expiresAt.getTime() : Infinity;
  let position = start;
  let told: number | undefined;
  let renewAt = 0;
  try {
    while (Date.now() < endsAt) {
      const isRenewal = Date.now() >= renewAt;
      if (isRenewal) renewAt = Date.now() + RENEW_SECONDS * 1000;
      const news = await readings.run(scope.accountId, closed, async () => {
        if (isRenewal && query.follow !== false) await followEvents(scope, 2 * RENEW_SECONDS);
        return readNews(call, position);
      });
      if (!news) return;
      yield* news.messages;
      position = news.position;
      if (news.hasMore) continue;

      // It carries an id, so that a client whose filter lets little through still knows where it stands.
      if (told === undefined || (isRenewal && told < position)) {
        yield { event: 'caughtUp', id: position, data: { position } };
        told = position;
      }
      if (query.follow === false) return;
      await watch.news(Math.min(renewAt, endsAt));
    }
  } finally {
    watch.stop();
  }
}

/** Gives nothing once the caller may read no events. */
async function readNews(call: StreamCall, after: number) {
  const { scope, query } = call;
  // First, so that no event is judged by permissions that are older than it.
  const through = await lastPosition(scope);
  const held = await stillHeld(call);
  if (!held.includes('events:read')) return undefined;
  const events = await readEventsThrough(scope, held, {
    ...query,
    afterPosition: after,
    through,
    limit: EVENTS_PER_READING,
  });
  const messages = events.map((it): Message => ({ event: 'message', id: it.position, data: publicEvent(it) }));

  const first = Math.min(events[0]?.position ?? Infinity, through + 1);
  const lastExpired = first > after + 1 ? Math.min((await firstPosition(scope)) ?? Infinity, first) - 1 : after;
  if (lastExpired > after)
    messages.unshift({ event: 'expired', id: lastExpired, data: { from: after + 1, through: lastExpired } });
  const lastOfFull = events[EVENTS_PER_READING - 1];
  return { messages, position: lastOfFull?.position ?? through, hasMore: lastOfFull !== undefined };
}

/** What the caller could do when the stream began, less what has been taken from them since. */
async function stillHeld({ scope, caller }: StreamCall): Promise<Permission[]> {
  if (caller.type === 'kalturaSession' || (caller.type === 'user' && !(await isSessionAlive(scope, caller, {}))))
    return [];
  const [before, now] = [heldBy(caller), await currentPermissionsOf(scope, caller)];
  return PERMISSIONS.filter((permission) => holds(before, permission) && holds(now, permission));
}
