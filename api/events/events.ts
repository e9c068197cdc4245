import { z } from 'zod';
import * as stored from '../../db/events/event-log.js';
import { ACTOR_TYPES } from '../../domain/events/actor.js';
import { ENTITY_EVENT_TYPES, EVENT_TYPES } from '../../domain/events/event-types.js';
import { EXAMPLE_ID, EXAMPLE_TIME, resource, time } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';

const eventFields = {
  id: z.int(),
  type: z.string(),
  entityType: z.string(),
  entityId: z.string().nullable(),
  data: z.record(z.string(), z.unknown()),
  createdAt: time,
};
const example = {
  id: 42,
  type: 'bulkMessage.paused',
  entityType: 'bulkMessage',
  entityId: EXAMPLE_ID,
  data: { status: 'paused' },
  createdAt: EXAMPLE_TIME,
} as const;
const entityFilters = { entityType: by.text, entityId: by.text, ...by.creation };

export const listEvents = operation({
  method: 'GET',
  path: '/events',
  permission: 'events:read',
  summary: 'List what has happened',
  query: listQuery(stored.eventListing, '-createdAt', { type: by.anyOf(z.enum(ENTITY_EVENT_TYPES)), ...entityFilters }),
  output: listOf(resource('Event', eventFields, example)),
  handle: async (call) => listed(call, await stored.listEvents(call.scope, call.query)),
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
    ...example,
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
  query: listQuery(stored.eventListing, '-createdAt', {
    type: by.anyOf(z.enum(EVENT_TYPES)),
    actorType: z.enum(ACTOR_TYPES).optional(),
    actorId: by.text,
    clientId: by.text,
    correlationId: by.text,
    ...entityFilters,
  }),
  output: listOf(auditEntry),
  handle: async (call) => listed(call, await stored.listEvents(call.scope, call.query, { withRefusals: true })),
});
