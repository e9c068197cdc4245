import { z } from 'zod';
import { readUserAgent } from '../../adapters/analytics/user-agent.js';
import * as own from '../../db/analytics/app-events.js';
import * as stored from '../../db/analytics/recording.js';
import { MAX_EVENT_AGE_SECONDS, PLAYBACK_EVENT_TYPES, QUARTILES } from '../../domain/analytics/playback-event.js';
import { invalidField, Problem } from '../../domain/engine/problem.js';
import { may } from '../http/caller.js';
import { EXAMPLE_ID, EXAMPLE_TIME, id, requestBody, resource, text, time, timeInput } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation, type Call } from '../http/operation.js';
import { userIdOf, userNameOf } from '../media/entry-access.js';

const MAX_BATCH = 500;
const MAX_DATA_BYTES = 2000;

const FOR_ANY_PAGE = {
  method: 'POST',
  permission: 'public',
  inCallersAccount: true,
  embeddable: true,
  frequent: true,
  output: resource(
    'AnalyticsReceipt',
    { recorded: z.int(), ignored: z.int().describe("Repeats, a crawler's events, and those of unknown entries.") },
    { recorded: 1, ignored: 0 },
  ),
} as const;

const timing = {
  id: id.describe('Made up by the sender. An event that comes twice counts once.'),
  secondsAgo: z.number().min(0).max(MAX_EVENT_AGE_SECONDS).default(0).describe('How long before sending it happened.'),
  occurredAt: timeInput.optional().describe('For history from elsewhere. It needs the permission events:write.'),
};

const playbackEvent = z
  .strictObject({
    ...timing,
    type: z.enum(PLAYBACK_EVENT_TYPES),
    entryId: id,
    playId: id.describe('The same for all events of one showing of the player.'),
    position: z.number().min(0).max(1e7).optional(),
    seconds: z.number().min(0).max(86_400).optional().describe('Of progress: how much was watched since the last.'),
    value: z
      .union([z.number().min(0).max(100), text(100)])
      .optional()
      .describe('Of quartile: 25, 50, 75 or 100. Of speed: the rate.'),
  })
  .superRefine(({ type, seconds, value }, context) => {
    const refuse = (field: string, message: string) => context.addIssue({ code: 'custom', path: [field], message });
    if (type === 'progress' && seconds === undefined) refuse('seconds', 'Say how many seconds were watched.');
    if (type === 'quartile' && !QUARTILES.some((it) => it === value)) refuse('value', 'Give 25, 50, 75 or 100.');
    if (type === 'speed' && typeof value !== 'number') refuse('value', 'Give the rate, such as 1.5.');
  });

/** Credentials of another account count for nothing here. */
const insiderOf = ({ caller, scope }: Call) => (caller?.accountId === scope.accountId ? caller : undefined);

/** By our clock, since a viewer's may be wrong by years. */
function timed<Event extends { secondsAgo: number; occurredAt?: Date | undefined }>(call: Call, events: Event[]) {
  const now = Date.now();
  return events.map(({ secondsAgo, occurredAt, ...event }, index) => {
    if (occurredAt && !may(insiderOf(call), 'events:write'))
      throw new Problem('forbidden', 'forbidden', 'occurredAt needs the permission events:write. Send secondsAgo.');
    if (occurredAt && occurredAt.getTime() > now + 60_000)
      throw invalidField(`events.${index}.occurredAt`, 'inFuture', 'It is in the future.');
    return { ...event, at: new Date(Math.min(occurredAt?.getTime() ?? now - secondsAgo * 1000, now)) };
  });
}

export const recordPlaybackEvents = operation({
  ...FOR_ANY_PAGE,
  path: '/analytics/playback-events',
  oauthScopes: ['media:read', 'events:write'],
  summary: 'Record what one viewer did in a player',
  description: 'The device comes from User-Agent, the site from Origin, and the user from the credentials, if any.',
  body: requestBody(
    {
      viewerId: text(100).min(1).describe('A random id that the browser keeps.'),
      events: z.array(playbackEvent).min(1).max(MAX_BATCH),
    },
    { viewerId: 'b81e5f0c', events: [{ id: EXAMPLE_ID, type: 'play', entryId: EXAMPLE_ID, playId: EXAMPLE_ID }] },
  ),
  async handle(call) {
    const { scope, body, dependencies } = call;
    const events = timed(call, body.events);
    const { isCrawler, ...agent } = readUserAgent(call.userAgent);
    const audience = {
      ...agent,
      ...dependencies.locate(scope.actor.ip, (name) => call.header(name)),
      viewerId: body.viewerId,
      person: userIdOf(insiderOf(call)) ?? userNameOf(insiderOf(call)) ?? null,
      domain: URL.parse(call.header('Origin') ?? '')?.hostname.slice(0, 253) || null,
    };
    const recorded = isCrawler ? 0 : await stored.recordPlayback(scope, audience, events);
    return { recorded, ignored: events.length - recorded };
  },
});

const appEvent = z.strictObject({
  ...timing,
  appId: text(100).min(1),
  appVersion: text(100).optional(),
  type: text(100).min(1),
  data: z
    .record(z.string(), z.unknown())
    .refine((data) => Buffer.byteLength(JSON.stringify(data)) <= MAX_DATA_BYTES, 'Give at most 2,000 bytes of data.')
    .default({}),
});

export const recordAppEvents = operation({
  ...FOR_ANY_PAGE,
  path: '/analytics/app-events',
  oauthScopes: ['events:write'],
  summary: "Record a host page's own events",
  description: 'Anyone can send them, so they set off no webhook and no automation.',
  body: requestBody(
    { events: z.array(appEvent).min(1).max(MAX_BATCH) },
    { events: [{ id: EXAMPLE_ID, appId: 'my-app', type: 'click', data: { target: 'button' } }] },
  ),
  async handle(call) {
    const events = timed(call, call.body.events);
    const recorded = readUserAgent(call.userAgent).isCrawler ? 0 : await stored.recordAppEvents(call.scope, events);
    return { recorded, ignored: events.length - recorded };
  },
});

export const listAppEvents = operation({
  method: 'GET',
  path: '/analytics/app-events',
  permission: 'analytics:read',
  summary: "List host pages' own events",
  query: listQuery(own.appEventListing, '-at', { appId: by.eachOf(text(100)), type: by.eachOf(text(100)) }),
  output: listOf(
    resource(
      'AppEvent',
      {
        id: z.uuid(),
        at: time,
        appId: z.string(),
        appVersion: z.string().nullable(),
        type: z.string(),
        data: z.record(z.string(), z.unknown()),
      },
      {
        id: EXAMPLE_ID,
        at: EXAMPLE_TIME,
        appId: 'my-app',
        appVersion: '1.0',
        type: 'click',
        data: { target: 'button' },
      },
    ),
  ),
  handle: async (call) => listed(call, await own.listAppEvents(call.scope, call.query)),
});
