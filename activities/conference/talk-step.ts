import { lockTalkIfThere, type LockedTalk } from '../../db/conference/talks.js';
import { inTransaction, type Scope } from '../../db/database.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';

/** Runs a step in one transaction, with its talk locked. A talk that has been deleted needs none. */
export function talkSteps({ db, outbox }: ActivityDependencies, actor?: 'operator') {
  return async <Result>(talk: EntityRef, step: (scope: Scope, locked: LockedTalk) => Promise<Result>) => {
    const result = await inTransaction(scopeOf(db, talk, actor), async (scope) => {
      const locked = await lockTalkIfThere(scope, talk.id);
      return locked && step(scope, locked);
    });
    outbox.nudge();
    return result;
  };
}
