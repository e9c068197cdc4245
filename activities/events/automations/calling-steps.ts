import {
  render,
  renderText,
  renderUrl,
  requireKeepable,
  sizeOf,
} from '../../../adapters/events/automations/rendering.js';
import { callUrl, checkRequest, type UrlOutcome } from '../../../adapters/events/automations/url-call.js';
import type { Scope } from '../../../db/database.js';
import { delayAfter, type BackOff } from '../../../domain/engine/back-off.js';
import { Problem, type Reason } from '../../../domain/engine/problem.js';
import type { OperationStep, UrlStep } from '../../../domain/events/automations/definition.js';
import type { Outcome, Turn } from './turn.js';

const MAX_TRIES = 8;
const BACK_OFF: BackOff = { firstMs: 5_000, factor: 4, longestMs: 3_600_000 };
const LONGEST_PAUSE_MS = 86_400_000;

const IN_DOUBT = {
  code: 'inDoubt',
  message: 'The request may have arrived, but no answer did. Ask the other side, and retry the run if it has not.',
};

function tryAgainLater(turn: Turn, error: Reason, retryAfterSeconds = 0): Outcome {
  const failedTries = (turn.at.begun?.failedTries ?? 0) + 1;
  if (failedTries >= MAX_TRIES) return { ...turn.failure(error), failedTries };
  const pause = Math.min(Math.max(delayAfter(failedTries, BACK_OFF), retryAfterSeconds * 1000), LONGEST_PAUSE_MS);
  return { status: 'waiting', dueAt: new Date(turn.at.now + pause), failedTries, error, isSending: false };
}

/** A run may be woken before the next try is due. */
const pauseOf = ({ at: { begun, now } }: Turn) => (begun?.dueAt && now < begun.dueAt.getTime() ? begun.dueAt : null);

export async function operation(turn: Turn<OperationStep>): Promise<unknown> {
  if (pauseOf(turn)) return undefined;
  const { step, scope, dependencies } = turn.at;
  const input = turn.input((evaluate) => ({
    operation: step.operation,
    params: render(step.params, evaluate),
    query: render(step.query, evaluate),
    body: render(step.body, evaluate),
  }));
  try {
    const admitted = await dependencies.admitOperation(scope, await turn.author(), step.operation, input);
    const perform = async (within: Scope): Promise<Outcome> => {
      const result = await admitted.run(within);
      requireKeepable('The result', sizeOf(result));
      return { status: 'completed', result, error: null };
    };
    if (admitted.changes) return await turn.commit(perform);
    const outcome = await perform(scope);
    return await turn.commit(() => outcome);
  } catch (error) {
    if (!(error instanceof Problem) || (error.kind !== 'rateLimited' && error.kind !== 'unavailable')) throw error;
    const { code, message, details } = error;
    return turn.commit(() => tryAgainLater(turn, { code, message }, details.retryAfterSeconds));
  }
}

/** No transaction spans two systems, so it notes that a request is leaving. A turn that finds that note is in doubt. */
export async function http(turn: Turn<UrlStep>): Promise<void> {
  if (pauseOf(turn)) return;
  const { step, run, dependencies } = turn.at;
  await turn.author();
  const request = turn.input((evaluate) => ({
    method: step.method ?? 'POST',
    url: renderUrl(step.url, evaluate),
    headers: Object.fromEntries(
      Object.entries(step.headers ?? {}).map(([name, value]) => [name, renderText(value, evaluate).trim()]),
    ),
    body: render(step.body, evaluate),
  }));
  checkRequest(request);

  const giveUp = (): Outcome => ({ ...turn.failure(IN_DOUBT), inDoubt: true });
  const noted = await turn.commit((_, begun) => {
    if (begun?.isSending && step.ifInDoubt === 'fail') return giveUp();
    return { status: 'running', isSending: true, inDoubt: begun?.isSending || undefined };
  });
  if (noted?.status !== 'running') return;

  const outcomeOf = (called: UrlOutcome): Outcome => {
    if ('answer' in called) return { status: 'completed', result: called.answer, error: null };
    if (called.inDoubt && step.ifInDoubt === 'fail') return giveUp();
    return { ...tryAgainLater(turn, called.fault, called.retryAfterSeconds), inDoubt: called.inDoubt || undefined };
  };
  const called = await callUrl(dependencies.outbound, request, `${run.id}.${run.stepNumber}`);
  await turn.commit(() => outcomeOf(called));
}
