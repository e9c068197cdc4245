import {
  entityTypeOf,
  type CustomEventType,
  type EventData,
  type EventType,
  type UpdateEventType,
} from '../../domain/events/event-types.js';
import { areasReactingTo } from '../../domain/events/reactions.js';
import { theRow, type Scope } from '../database.js';
import { awaitReactions } from './pending-reactions.js';
import { events } from './tables.js';

type DataArgument<Data> = Record<string, never> extends Data ? [data?: Data] : [data: Data];

/** Call it in the transaction that makes the change. The catalogue says what `data` holds. */
export async function recordEvent<Type extends EventType>(
  scope: Scope,
  type: Type,
  entityId: string | number | null,
  ...[data]: DataArgument<EventData<NoInfer<Type>>>
): Promise<void> {
  await appendEvent(scope, type, entityId, data ?? {});
}

/** Gives the event's id. Its position is known only after the commit. */
export async function appendEvent(
  scope: Scope,
  type: EventType | CustomEventType,
  entityId: string | number | null,
  data: Record<string, unknown>,
): Promise<number> {
  const { db, accountId, actor } = scope;
  const insert = db.insert(events).values({
    accountId,
    type,
    entityType: entityTypeOf(type),
    entityId: entityId === null ? null : String(entityId),
    data,
    actorType: actor.type,
    actorId: actor.id,
    actorDepth: actor.depth,
    clientId: actor.clientId,
    ip: actor.ip,
    correlationId: actor.correlationId,
  });
  const { id } = theRow(await insert.returning({ id: events.id }));
  const areas = areasReactingTo(type);
  if (areas.length > 0) await awaitReactions(scope, id, String(entityId), areas);
  return id;
}

/** Records which fields a change named, and not their values. */
export function recordUpdate(
  scope: Scope,
  type: UpdateEventType,
  entityId: string | number,
  changes: object,
): Promise<void> {
  return recordEvent(scope, type, entityId, { fields: Object.keys(changes) });
}
