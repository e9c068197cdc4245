import { z } from 'zod';
import { accountTopic, userTopic } from '../../db/engine/wakeups.js';
import { isSessionAlive } from '../../db/identity/sessions.js';
import { asSeenBy } from '../../db/inbox/messages.js';
import { asNotifications, lastItemNumber, listItemsAfter, readStatistics } from '../../db/inbox/notifications.js';
import { FairTurns } from '../../domain/engine/fair-turns.js';
import { Problem } from '../../domain/engine/problem.js';
import { isMessage } from '../../domain/inbox/communication.js';
import type { UserCaller } from '../http/caller.js';
import { eventStream, LAST_EVENT_HEADER, type ServerEvent } from '../http/event-stream.js';
import { by } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { parseInput } from '../http/validation.js';
import { inboxMessage, presentMessage } from './message-resources.js';
import { notification, presentNotification } from './notification-resources.js';
import { ownerOf } from './owner.js';

const EVENTS = {
  message: inboxMessage,
  notification,
  unread: z.object({ messages: z.int(), notifications: z.int() }),
};

type InboxEvent = ServerEvent<typeof EVENTS>;
type OwnCall = Call<unknown, unknown, unknown, UserCaller>;

const ITEMS_PER_READING = 100;
const MAX_STREAMS_PER_USER = 20;
/** An announcement wakes every stream at once, and they must leave connections for other requests. */
const readings = new FairTurns<number>(3);

const position = z.object({
  lastEventId: z
    .string()
    .regex(/^\d{1,9}$/, 'Give the id of the last event that you got.')
    .transform(Number)
    .optional()
    .describe(`Start after this event. The header ${LAST_EVENT_HEADER}, which a browser sends by itself, goes first.`),
});

export const streamInbox = operation({
  method: 'GET',
  path: '/communications/stream',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:read'],
  summary: 'Follow your inbox by server-sent events',
  description:
    'It ends with the session, and when the access token expires. Reconnect with the last id, and nothing is missed.',
  query: z.strictObject({ ...position.shape, follow: by.flag.describe('With false, it ends once it has caught up.') }),
  output: eventStream(EVENTS),
  async handle(call) {
    const { scope, query, dependencies } = call;
    const userId = ownerOf(call);
    const fromHeader = parseInput(position, { lastEventId: call.header(LAST_EVENT_HEADER) || undefined }, 'query');
    const { lastEventId = query.lastEventId ?? Infinity } = fromHeader as z.output<typeof position>;
    const start = Math.min(lastEventId, await lastItemNumber(scope, userId));
    await dependencies.wakeups.listen();
    // Last, so that no other request can come between this count and the start of the watch.
    if (dependencies.wakeups.watchersOf(userTopic(userId)) >= MAX_STREAMS_PER_USER) {
      const message = `You have ${MAX_STREAMS_PER_USER} streams open. Close one first.`;
      throw new Problem('rateLimited', 'tooManyStreams', message, { retryAfterSeconds: 10 });
    }
    return (closed) => follow(call, start, query.follow === false ? 0 : call.caller.token.expiresAt.getTime(), closed);
  },
});

/** Reads what is new, waits to be woken, and reads again. */
async function* follow(call: OwnCall, start: number, endsAt: number, closed: AbortSignal): AsyncGenerator<InboxEvent> {
  const { accountId, userId } = call.caller;
  const watch = call.dependencies.wakeups.watch([userTopic(userId), accountTopic(accountId)], closed);
  let last = start;
  let toldUnread: string | undefined;
  try {
    for (;;) {
      const news = await readings.run(accountId, closed, () => readNews(call, last));
      if (!news) return;
      yield* news.events;
      last = news.last;
      if (news.hasMore && Date.now() < call.caller.token.expiresAt.getTime()) continue;

      // It carries an id, so that a client which has had no other event still knows where it stands.
      if (JSON.stringify(news.unread) !== toldUnread) yield { event: 'unread', id: last, data: news.unread };
      toldUnread = JSON.stringify(news.unread);
      if (Date.now() < endsAt) await watch.news(Math.min(news.nextExpiry, endsAt));
      if (Date.now() >= endsAt) return;
    }
  } finally {
    watch.stop();
  }
}

/** Gives nothing once the session has ended. */
async function readNews(call: OwnCall, after: number) {
  const { scope, caller } = call;
  const items = await listItemsAfter(scope, caller.userId, after, ITEMS_PER_READING);
  const events = items.length > 0 ? await eventsAbout(call, items) : [];
  const { messages, notifications, nextExpiry } = await readStatistics(scope, caller.userId);
  if (!(await isSessionAlive(scope, caller, {}))) return undefined;
  return {
    events,
    last: items.at(-1)?.number ?? after,
    hasMore: items.length === ITEMS_PER_READING,
    unread: { messages: messages.unread, notifications: notifications.unread },
    nextExpiry,
  };
}

async function eventsAbout(call: OwnCall, items: Awaited<ReturnType<typeof listItemsAfter>>): Promise<InboxEvent[]> {
  const notifications = await asNotifications(call.scope, items);
  const written = notifications.map(({ communication }) => communication).filter(({ type }) => isMessage(type));
  const messages = await asSeenBy(call.scope, call.caller.userId, written);

  return notifications.flatMap((item) => {
    const message = messages.find(({ id }) => id === item.communicationId);
    const { expiresAt } = item.communication;
    const events: InboxEvent[] = [];
    if (message) events.push({ event: 'message', data: presentMessage(call, message) });
    if (item.inApp && !(expiresAt && expiresAt <= new Date()))
      events.push({ event: 'notification', data: presentNotification(item) });
    // Only the item's last event moves the client's position, so a break between the two loses neither.
    return events.map((event, index) => (index === events.length - 1 ? { ...event, id: item.number } : event));
  });
}
