import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import * as stored from '../../db/media/live-reactions.js';
import { Problem } from '../../domain/engine/problem.js';
import { LIVE_REACTIONS } from '../../domain/media/live-reaction.js';
import { eventStream, type ServerEvent } from '../http/event-stream.js';
import { idParams, requestBody, resource } from '../http/fields.js';
import { by } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { getSeenEntry } from './entry-access.js';

const MAX_STREAMS_PER_ENTRY = 5000;
const STREAM_MS = 10 * 60_000;
const BEAT_MS = 400;

const FOR_ANY_VIEWER = {
  permission: 'public',
  inCallersAccount: true,
  embeddable: true,
  frequent: true,
  oauthScopes: ['media:read'],
} as const;

const totals = resource(
  'LiveReactions',
  { totals: z.record(z.enum(LIVE_REACTIONS), z.int()) },
  { totals: { heart: 12, clap: 40, laugh: 3, wow: 0, think: 1 } },
);
const EVENTS = { totals };

const requirePlayable = ({ scope, params }: Call<{ id: string }>) =>
  getSeenEntry({ scope, caller: undefined }, params.id);

export const addLiveReaction = operation({
  ...FOR_ANY_VIEWER,
  method: 'POST',
  path: '/entries/{id}/reactions',
  summary: 'React to a playable entry',
  params: idParams,
  body: requestBody({ reaction: z.enum(LIVE_REACTIONS) }, { reaction: 'clap' }),
  limits: async ({ caller, scope, params }) => [
    { name: 'liveReactions', key: `${caller?.id} ${scope.actor.ip} ${params.id}`, points: 120, seconds: 60 },
  ],
  handle: async (call) => stored.addLiveReaction(call.scope, (await requirePlayable(call)).id, call.body.reaction),
});

export const streamLiveReactions = operation({
  ...FOR_ANY_VIEWER,
  method: 'GET',
  path: '/entries/{id}/reactions',
  summary: "Follow an entry's reactions by server-sent events",
  description: 'Each event has the totals so far, so none can be missed. It ends after ten minutes.',
  params: idParams,
  query: z.strictObject({ follow: by.flag.describe('With false, it ends after the first event.') }),
  output: eventStream(EVENTS),
  async handle(call) {
    const { wakeups } = call.dependencies;
    const { id } = await requirePlayable(call);
    await wakeups.listen();
    if (wakeups.watchersOf(stored.liveReactionsTopic(id)) >= MAX_STREAMS_PER_ENTRY)
      throw new Problem('rateLimited', 'tooManyStreams', 'Too many follow this entry. Try again later.', {
        retryAfterSeconds: 30,
      });
    return (closed) => follow(call, id, call.query.follow === false ? 0 : Date.now() + STREAM_MS, closed);
  },
});

async function* follow(
  call: Call,
  entryId: string,
  endsAt: number,
  closed: AbortSignal,
): AsyncGenerator<ServerEvent<typeof EVENTS>> {
  const watch = call.dependencies.wakeups.watch([stored.liveReactionsTopic(entryId)], closed);
  try {
    do {
      yield { event: 'totals', data: { totals: await readOnNextBeat(call, entryId) } };
      await watch.news(endsAt);
    } while (!closed.aborted && Date.now() < endsAt);
  } finally {
    watch.stop();
  }
}

const nextReadings = new Map<string, ReturnType<typeof stored.readLiveReactions>>();

/** However many watch and react, an entry costs one query a beat. */
function readOnNextBeat({ scope }: Call, entryId: string) {
  const reading =
    nextReadings.get(entryId) ??
    sleep(BEAT_MS).then(() => {
      nextReadings.delete(entryId);
      return stored.readLiveReactions(scope, entryId);
    });
  nextReadings.set(entryId, reading);
  return reading;
}
