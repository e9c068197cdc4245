import { evaluatorOf, TOO_COSTLY } from '../../../adapters/events/automations/expressions.js';
import { isMet } from '../../../adapters/events/automations/rendering.js';
import type { Scope } from '../../../db/database.js';
import { depthOfWorkflow } from '../../../db/engine/causes.js';
import { findAuthor } from '../../../db/events/automations/authors.js';
import {
  disableAutomation,
  hasListeningAutomation,
  listListeningAutomations,
  noteTriggerError,
  type Automation,
} from '../../../db/events/automations/automations.js';
import { hasEventWait, wakeRunsAwaiting } from '../../../db/events/automations/event-waits.js';
import { startRun } from '../../../db/events/automations/runs.js';
import type { SubscriberKind } from '../../../db/events/dispatch.js';
import type { StoredEvent } from '../../../db/events/tables.js';
import { Problem } from '../../../domain/engine/problem.js';
import { AUTHOR_GONE } from '../../../domain/events/automations/run.js';
import { mayReadEvent, mayReadSome } from '../../../domain/events/event-access.js';
import { matchesAny } from '../../../domain/events/event-pattern.js';
import { publicEvent } from '../../../domain/events/public-event.js';
import { permissionsFor } from '../../../domain/identity/roles.js';
import { workflowIdOf } from '../../../workflows/engine/workflow.contract.js';
import { bulkMessageContract } from '../../../workflows/messaging/bulk-message.contract.js';

/** Starts the runs that events call for, and wakes those that wait for them. */
export const automationSubscribers: SubscriberKind = {
  hasAny: async (scope) => (await hasListeningAutomation(scope)) || hasEventWait(scope),

  async take(scope, batch) {
    for (const automation of await listListeningAutomations(scope)) await trigger(scope, automation, batch);
    await wakeRunsAwaiting(scope, batch);
  },
};

async function trigger(scope: Scope, automation: Automation, batch: StoredEvent[]): Promise<void> {
  const { id, listensAfter, current } = automation;
  const { trigger: wanted, parameters = {} } = current.definition;
  if (wanted.type !== 'event') return;
  const fitting = batch.filter(({ type, position }) => position > listensAfter && matchesAny(wanted.events, type));
  if (fitting.length === 0) return;
  const author = await findAuthor(scope, current);
  if (!author) return noteTriggerError(scope, id, AUTHOR_GONE);

  const held = permissionsFor(author.grants);
  const closed = wanted.events.find((pattern) => !mayReadSome(held, pattern));
  // Once, since its time would tell of each event that the author may not read.
  if (closed && automation.triggerError?.code !== 'forbidden')
    await noteTriggerError(scope, id, { code: 'forbidden', message: `Its author may no longer read ${closed}.` });

  const evaluate = evaluatorOf({ now: new Date(), parameters });
  for (const stored of fitting.filter(({ type }) => mayReadEvent(held, type))) {
    const event = publicEvent(stored);
    try {
      if (wanted.if !== undefined && !isMet(wanted.if, evaluate, { event })) continue;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      await noteTriggerError(scope, id, { code: error.code, message: `Event ${event.id}: ${error.message}` });
      // All of the account's subscribers would wait behind it, at each event.
      if (error.code === TOO_COSTLY) return disableAutomation(scope, id);
      continue;
    }
    const depth = (await depthOf(scope, stored)) + 1;
    await startRun(scope, automation, { event, depth, startPosition: event.position, grants: author.grants });
  }
}

/** Providers report these from outside, but they follow from the send with nobody's doing. */
const FATES_OF_A_MAIL = ['delivery.delivered', 'delivery.deferred', 'delivery.dropped', 'delivery.bounced'];

/** How many runs led to an event. */
async function depthOf({ db }: Scope, { type, data, actorType, actorId, actorDepth }: StoredEvent): Promise<number> {
  if (FATES_OF_A_MAIL.includes(type))
    return depthOfWorkflow(db, workflowIdOf(bulkMessageContract, String(data.bulkMessageId)));
  return actorType === 'workflow' && actorId !== null ? depthOfWorkflow(db, actorId) : actorDepth;
}
