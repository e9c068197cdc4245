import { z } from 'zod';
import { eventPattern } from '../../domain/events/event-pattern.js';
import type { KeyScope } from '../../domain/identity/permissions.js';
import { permissionsFor } from '../../domain/identity/roles.js';
import type { Caller } from '../http/caller.js';
import { EXAMPLE_ID, EXAMPLE_TIME, resource } from '../http/fields.js';
import { by } from '../http/lists.js';

export const eventFields = {
  id: z.int(),
  position: z.int().describe("Counts the account's events in the order in which they took effect."),
  type: z.string().describe('One of GET /event-types, or a custom one.'),
  entityType: z.string(),
  entityId: z.string().nullable(),
  data: z.record(z.string(), z.unknown()),
  createdAt: z.iso.datetime(),
};

export const exampleEvent = {
  id: 4211,
  position: 42,
  type: 'entry.ready',
  entityType: 'entry',
  entityId: '0_k3x9q2mf',
  data: { ingestId: EXAMPLE_ID, isReplacement: false },
  createdAt: EXAMPLE_TIME,
};

export const event = resource('Event', eventFields, exampleEvent);

/** An id or a position, in a path or a query. Both outgrow 32 bits. */
export const eventNumber = z
  .union([z.int().min(0), z.string().regex(/^\d{1,15}$/, 'Give a whole number.')])
  .transform(Number);

export const eventFilters = { type: by.anyOf(eventPattern), entityType: by.text, entityId: by.text };

/** A role that is for one object gives no events. */
export const heldBy = (caller: Caller): KeyScope[] => permissionsFor(caller.grants);
