import { cancellationSignal } from '@temporalio/activity';
import { inTransaction, type Scope } from '../../db/database.js';
import { forgetOldestEvents, listAccountsWithEvents } from '../../db/events/event-retention.js';
import {
  claimReaction,
  listOverdueReactions,
  listPendingReactions,
  wakeReactions,
} from '../../db/events/pending-reactions.js';
import type { StoredEvent } from '../../db/events/tables.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import type { EventType } from '../../domain/events/event-types.js';
import type { ReactingArea } from '../../domain/events/reactions.js';
import { eventReactionsContract } from '../../workflows/events/event-reactions.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';
import type { RunBackedRows } from '../engine/run-backed-rows.js';

/** Runs in a transaction, some time after the event. So it reads how things stand now, and does nothing slow. */
export type Reaction = (scope: Scope, event: StoredEvent & { type: EventType; entityId: string }) => Promise<void>;

export type EventsActivities = ReturnType<typeof eventsActivities>;

export function eventsActivities({ db, outbox }: ActivityDependencies, reactions: Record<ReactingArea, Reaction>) {
  return {
    async passOnEvents(entity: EntityRef): Promise<number> {
      const scope = scopeOf(db, entity);
      const pending = await listPendingReactions(scope, entity.id);
      for (const { area, event } of pending) {
        const own = { ...event, type: event.type as EventType, entityId: entity.id };
        await inTransaction(scope, async (tx) => {
          if (await claimReaction(tx, event.id, area)) await reactions[area](tx, own);
        });
      }
      outbox.nudge();
      return pending.length;
    },

    async forgetOldEvents(now: number): Promise<number> {
      let total = 0;
      for (const accountId of await listAccountsWithEvents(db)) {
        for (let removed = Infinity; removed > 0; total += removed) {
          cancellationSignal().throwIfAborted();
          removed = await forgetOldestEvents({ db, accountId, actor: { type: 'system' } }, now);
        }
      }
      return total;
    },
  };
}

/** Reactions are owed whatever became of their run, so the sweep starts another. */
export function reactionRows({ db }: ActivityDependencies): RunBackedRows {
  return {
    contract: eventReactionsContract,
    listOpen: () => listOverdueReactions(db),
    lockIfOpen: async (scope, id) => (await listPendingReactions(scope, id)).length > 0,
    settle: wakeReactions,
  };
}
