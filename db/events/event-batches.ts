import { sql } from 'drizzle-orm';
import { entityTypeOf, type EventData, type EventType } from '../../domain/events/event-types.js';
import { areasReactingTo } from '../../domain/events/reactions.js';
import type { Scope } from '../database.js';
import { appendEvent } from './event-log.js';
import { events } from './tables.js';

export interface NewEvent<Type extends EventType> {
  type: Type;
  entityId: string;
  data: EventData<Type>;
}

/** `recordEvent` for thousands at once, in their order. */
export async function recordEvents<Type extends EventType>(scope: Scope, batch: NewEvent<Type>[]): Promise<void> {
  const types = [...new Set(batch.map(({ type }) => type))];
  if (types.some((type) => areasReactingTo(type).length > 0)) {
    for (const { type, entityId, data } of batch)
      await appendEvent(scope, type, entityId, data as Record<string, unknown>);
  } else if (batch.length > 0) {
    const { db, accountId, actor } = scope;
    const rows = batch.map((event) => ({ ...event, entityType: entityTypeOf(event.type) }));
    await db.execute(sql`
      insert into ${events}
        (account_id, type, entity_type, entity_id, data, actor_type, actor_id, actor_depth, client_id, ip, correlation_id)
      select ${accountId}, type, "entityType", "entityId", data,
        ${actor.type}, ${actor.id ?? null}, ${actor.depth ?? 0},
        ${actor.clientId ?? null}, ${actor.ip ?? null}, ${actor.correlationId ?? null}
      from json_to_recordset(${JSON.stringify(rows)}::json)
        as event (type text, "entityType" text, "entityId" text, data jsonb)`);
  }
}
