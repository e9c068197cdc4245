import { z } from 'zod';
import { appendEvent } from '../../db/events/event-log.js';
import * as stored from '../../db/events/event-reading.js';
import { ACTOR_TYPES } from '../../domain/events/actor.js';
import { customEventType, eventPattern, isEventPattern, matchesAny } from '../../domain/events/event-pattern.js';
import { CATALOGUE, entityTypeOf, EVENT_TYPES, type CustomEventType } from '../../domain/events/event-types.js';
import type { EventKind } from '../../domain/events/catalogue/event-kind.js';
import { publicEvent } from '../../domain/events/public-event.js';
import { PERMISSIONS } from '../../domain/identity/permissions.js';
import { EXAMPLE_ID, requestBody, resource, text } from '../http/fields.js';
import { by, listed, listOf, listQuery, pageOf } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { event, eventFields, eventFilters, eventNumber, exampleEvent, heldBy } from './event-resource.js';

const MAX_DATA_BYTES = 64 * 1024;

const bounds = {
  afterPosition: eventNumber.optional().describe('The position of the last event that you have.'),
  ...by.creation,
};

export const listEvents = operation({
  method: 'GET',
  path: '/events',
  permission: 'events:read',
  summary: 'List what has happened',
  description:
    'You see the events whose permission you hold. To keep up, ask with sort=position and afterPosition: no event ever appears before one that you have seen.',
  query: listQuery(stored.eventListing, '-position', { ...eventFilters, ...bounds }),
  output: listOf(event),
  handle: async (call) =>
    listed(call, await stored.listEvents(call.scope, heldBy(call.caller), call.query), publicEvent),
});

export const getEvent = operation({
  method: 'GET',
  path: '/events/{id}',
  permission: 'events:read',
  summary: 'Get an event',
  params: z.object({ id: eventNumber }),
  output: event,
  handle: async ({ scope, caller, params }) => publicEvent(await stored.getEvent(scope, heldBy(caller), params.id)),
});

export const listTimeline = operation({
  method: 'GET',
  path: '/events/timeline',
  permission: 'events:read',
  summary: 'Read the story of one entity',
  description:
    "Its own events and those of its parts, such as an entry's flags, tasks and distributions, the oldest first.",
  query: listQuery(stored.eventListing, 'position', {
    ...eventFilters,
    entityType: text(100).min(1),
    entityId: text(1000).min(1),
    ...bounds,
  }),
  output: listOf(event),
  handle: async (call) =>
    listed(call, await stored.listTimeline(call.scope, heldBy(call.caller), call.query), publicEvent),
});

const exampleOrder = { type: 'custom.order.paid', entityId: 'order-1042', data: { amount: 4900, currency: 'EUR' } };

export const postEvent = operation({
  method: 'POST',
  path: '/events',
  permission: 'events:write',
  status: 201,
  summary: 'Post an event of your own',
  description: 'Everyone with events:read can read it, and it sets off webhooks and automations like any other.',
  body: requestBody(
    {
      type: customEventType,
      entityId: text(200).min(1).optional().describe('What it is about. The id of an entity puts it on that timeline.'),
      data: z
        .record(z.string(), z.unknown())
        .refine((data) => Buffer.byteLength(JSON.stringify(data)) <= MAX_DATA_BYTES, 'Give at most 64 KB of data.')
        .default({}),
    },
    exampleOrder,
  ),
  output: resource('PostedEvent', z.object(eventFields).omit({ position: true }).shape, {
    ...exampleOrder,
    id: 4212,
    entityType: 'custom',
    createdAt: exampleEvent.createdAt,
  }),
  async handle({ scope, body }) {
    const id = await appendEvent(scope, body.type as CustomEventType, body.entityId ?? null, body.data);
    return publicEvent(await stored.getEvent(scope, ['events:read'], id));
  },
});

const eventType = resource(
  'EventType',
  {
    type: z.string(),
    entityType: z.string(),
    group: z.string(),
    description: z.string(),
    permission: z.enum(PERMISSIONS).describe('Needed to read it, besides events:read.'),
    dataSchema: z.record(z.string(), z.unknown()).describe('The JSON Schema of its data.'),
  },
  {
    type: 'group.memberRemoved',
    entityType: 'group',
    group: 'People and sign-in',
    description: 'A person left a group.',
    permission: 'groups:read',
    dataSchema: { type: 'object', properties: { userId: { type: 'string' } }, required: ['userId'] },
  },
);

export const listEventTypes = operation({
  method: 'GET',
  path: '/event-types',
  permission: 'events:read',
  summary: 'List the types of event, with the schemas of their data',
  query: listQuery({ sortable: { type: true } }, 'type', { type: by.anyOf(eventPattern) }),
  output: listOf(eventType),
  async handle(call) {
    const kinds = Object.entries(CATALOGUE)
      .flatMap(([group, types]) => Object.entries<EventKind>(types).map(([type, kind]) => ({ ...kind, type, group })))
      .filter(({ type }) => matchesAny(call.query.type ?? ['*'], type));
    const page = pageOf(kinds, call.query, ({ type }) => type);
    return listed(call, page, (kind) => ({
      ...kind,
      entityType: entityTypeOf(kind.type),
      // Later releases may add fields.
      dataSchema: { ...z.toJSONSchema(kind.data.loose()) },
    }));
  },
});

const auditEntry = resource(
  'AuditEntry',
  {
    ...eventFields,
    actorType: z.enum(ACTOR_TYPES),
    actorId: z.string().nullable(),
    clientId: z.string().nullable().describe('The OAuth client through which a user acted.'),
    ip: z.string().nullable(),
    correlationId: z.string().nullable(),
  },
  {
    ...exampleEvent,
    actorType: 'apiKey',
    actorId: EXAMPLE_ID,
    clientId: null,
    ip: '203.0.113.7',
    correlationId: 'order-1042',
  },
);

export const listAuditLog = operation({
  method: 'GET',
  path: '/audit-log',
  permission: 'audit:read',
  summary: 'List who did what, and who was refused',
  description: 'Every event with its actor, and refused requests.',
  query: listQuery(stored.eventListing, '-position', {
    ...eventFilters,
    type: by.anyOf(
      text(200).refine(
        (pattern) => isEventPattern(pattern) || EVENT_TYPES.some((type) => matchesAny([pattern], type)),
        'No event fits this. Give a type from GET /event-types, a refusal such as access.forbidden, or a family.',
      ),
    ),
    actorType: z.enum(ACTOR_TYPES).optional(),
    actorId: by.text,
    clientId: by.text,
    correlationId: by.text,
    ...bounds,
  }),
  output: listOf(auditEntry),
  handle: async (call) =>
    listed(call, await stored.listAuditLog(call.scope, call.query), (row) => ({ ...row, ...publicEvent(row) })),
});
