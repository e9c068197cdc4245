import { TOO_COSTLY } from '../../../adapters/events/automations/expressions.js';
import { asText, isMet, render, renderText } from '../../../adapters/events/automations/rendering.js';
import type { Scope } from '../../../db/database.js';
import { askForApproval, findCurrentApproval, settleApproval } from '../../../db/events/automations/approvals.js';
import { findAwaitedEvents } from '../../../db/events/automations/event-waits.js';
import type { StepRow } from '../../../db/events/automations/steps.js';
import { lastPosition, subscribe } from '../../../db/events/dispatch.js';
import { findActiveUsers } from '../../../db/inbox/recipients.js';
import { invalidField, Problem, type Reason } from '../../../domain/engine/problem.js';
import { excerpt } from '../../../domain/engine/storable-text.js';
import type {
  ApprovalStep,
  EventWaitStep,
  JsonObject,
  WaitStep,
} from '../../../domain/events/automations/definition.js';
import { readApprovers } from '../../../domain/events/automations/step-values.js';
import { readDuration, readTime } from '../../../domain/events/automations/waiting-time.js';
import { mayReadEvent } from '../../../domain/events/event-access.js';
import { publicEvent } from '../../../domain/events/public-event.js';
import { permissionsFor, requireHeld } from '../../../domain/identity/roles.js';
import type { Outcome, Turn } from './turn.js';

const EVENTS_PER_TURN = 500;

export function wait(turn: Turn<WaitStep>): Outcome {
  const { begun, now } = turn.at;
  const dueAt = begun?.dueAt ?? endOfWait(turn);
  if (now < dueAt.getTime()) return { status: 'waiting', dueAt };
  return { status: 'completed', dueAt, result: { until: dueAt.toISOString() } };
}

function endOfWait(turn: Turn<WaitStep>): Date {
  const { step, now } = turn.at;
  const input = turn.input((evaluate) => ({
    for: render(step.for, evaluate),
    until: render(step.until, evaluate),
    timeZone: render(step.timeZone, evaluate),
  }));
  return new Date(
    step.until === undefined ? now + readDuration('for', input.for) : readTime(input.until, input.timeZone, now),
  );
}

/** It notes what it waits for before it searches, so each event is either found or wakes the run. */
export async function waitForEvent(turn: Turn<EventWaitStep>): Promise<void> {
  const held = permissionsFor((await turn.author()).grants);
  if (!turn.at.begun?.dueAt) await turn.commit((scope) => beginToListen(turn, scope));
  await turn.commit((scope, begun) => search(turn, scope, begun as StepRow, (type) => mayReadEvent(held, type)));
}

async function beginToListen(turn: Turn<EventWaitStep>, scope: Scope): Promise<Outcome> {
  const { step, run, now } = turn.at;
  const { entityId, timeout } = turn.input((evaluate) => ({
    events: step.events,
    entityId: step.entityId === undefined ? null : excerpt(renderText(step.entityId, evaluate), 1000),
    timeout: render(step.timeout, evaluate),
  }));
  if (entityId === '') throw invalidField('entityId', 'required', 'The expression gave no id.');
  const dueAt = new Date(now + readDuration('timeout', timeout));
  await subscribe(scope);
  return {
    status: 'running',
    dueAt,
    awaitedEvents: step.events,
    awaitedEntityId: entityId,
    searchedTo: run.startPosition,
  };
}

async function search(
  { at: { step, run, now }, evaluate }: Turn<EventWaitStep>,
  scope: Scope,
  { awaitedEntityId: entityId, searchedTo, dueAt }: StepRow,
  isReadable: (type: string) => boolean,
): Promise<Outcome> {
  const range = { after: searchedTo ?? run.startPosition, upTo: await lastPosition(scope), limit: EVENTS_PER_TURN };
  const found = await findAwaitedEvents(scope, { ...range, runId: run.id, patterns: step.events, entityId });
  let error: Reason | undefined;
  const event = found
    .filter(({ type }) => isReadable(type))
    .map(publicEvent)
    .find((incoming) => {
      try {
        return step.where === undefined || isMet(step.where, evaluate, { incoming });
      } catch (fault) {
        // One odd event, meant for another run, would otherwise fail every run that waits, and each retry too.
        if (!(fault instanceof Problem) || fault.code === TOO_COSTLY) throw fault;
        error = { code: fault.code, message: `Event ${incoming.id}: ${fault.message}` };
        return false;
      }
    });
  if (event)
    return {
      status: 'completed',
      takenPosition: event.position,
      error: null,
      result: { timedOut: false, event: { ...event } as JsonObject },
    };
  if (found.length === EVENTS_PER_TURN) return { status: 'running', searchedTo: found.at(-1)?.position, error };
  if (dueAt && now < dueAt.getTime()) return { status: 'waiting', dueAt, searchedTo: range.upTo, error };
  return { status: 'completed', result: { timedOut: true, event: null }, error };
}

export async function approval(turn: Turn<ApprovalStep>): Promise<void> {
  const { run, now } = turn.at;
  const { grants } = await turn.author();
  await turn.commit(async (scope) => {
    const asked = await findCurrentApproval(scope, run);
    if (!asked) {
      requireHeld(grants, ['notifications:write']);
      return ask(turn, scope);
    }
    if (asked.status === 'pending' && now < asked.expiresAt.getTime())
      return { status: 'waiting', dueAt: asked.expiresAt };
    const { status, answeredBy, comment } = (await settleApproval(scope, asked.id, 'timedOut')) ?? asked;
    return { status: 'completed', result: { approved: status === 'approved', status, answeredBy, comment } };
  });
}

async function ask(turn: Turn<ApprovalStep>, scope: Scope): Promise<Outcome> {
  const { step, run, now, dependencies } = turn.at;
  const { approvers, title, message, timeout } = turn.input((evaluate) => ({
    approvers: render(step.approvers, evaluate),
    title: excerpt(renderText(step.title, evaluate), 200),
    message: excerpt(renderText(step.message, evaluate), 5000),
    timeout: asText(render(step.timeout, evaluate)),
  }));
  const named = readApprovers(approvers).map((name) => excerpt(name, 500));
  const approverIds = [...new Set(await findActiveUsers(scope, named))].filter((id) => id !== undefined);
  if (approverIds.length === 0) throw invalidField('approvers', 'noApprover', 'None of them is an active user.');
  const expiresAt = new Date(now + readDuration('timeout', timeout));
  await askForApproval(scope, run, { title, message, approverIds, expiresAt }, dependencies.publicUrl);
  return { status: 'waiting', dueAt: expiresAt };
}
