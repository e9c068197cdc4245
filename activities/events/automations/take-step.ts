import { isMet } from '../../../adapters/events/automations/rendering.js';
import type { Scope } from '../../../db/database.js';
import type { VersionRow } from '../../../db/events/automations/automations.js';
import { actingAs, type RunRow } from '../../../db/events/automations/runs.js';
import { findCurrentStep, readResults } from '../../../db/events/automations/steps.js';
import { Problem, reasonOf } from '../../../domain/engine/problem.js';
import { grouped } from '../../../domain/engine/wording.js';
import { placeOf, placesIn } from '../../../domain/events/automations/course.js';
import { LIMITS, type Step } from '../../../domain/events/automations/definition.js';
import type { ActivityDependencies } from '../../engine/dependencies.js';
import { http, operation } from './calling-steps.js';
import { branch, forEach, repeat, stop } from './control-steps.js';
import { Turn, type Outcome } from './turn.js';
import { approval, wait, waitForEvent } from './waiting-steps.js';

const atOnce =
  <Kind extends Step>(decide: (turn: Turn<Kind>) => Outcome) =>
  (turn: Turn<Kind>) =>
    turn.commit(() => decide(turn));

const TAKERS: { [Kind in Step as Kind['type']]: (turn: Turn<Kind>) => Promise<unknown> } = {
  operation,
  http,
  waitForEvent,
  approval,
  wait: atOnce(wait),
  branch: atOnce(branch),
  forEach: atOnce(forEach),
  repeat: atOnce(repeat),
  stop: atOnce(stop),
};

/** A refusal fails the step. Any other fault is left to Temporal, which calls again. */
export async function takeStep(
  dependencies: ActivityDependencies,
  scope: Scope,
  { run, version, now }: { run: RunRow; version: VersionRow; now: number },
): Promise<void> {
  const { step } = placeOf(version.definition, run.stepName);
  // Results can be large, and a step can read only those whose names stand in it.
  const text = JSON.stringify(step);
  const mentioned = placesIn(version.definition).flatMap(({ step: { name } }) => (text.includes(name) ? name : []));
  const [begun, results] = await Promise.all([findCurrentStep(scope, run), readResults(scope, run, mentioned)]);
  const turn = new Turn({ dependencies, scope: actingAs(scope, run), run, version, step, begun, results, now });
  try {
    if (run.stepNumber > LIMITS.stepsPerRun)
      throw new Problem('invalid', 'tooManySteps', `A run takes at most ${grouped(LIMITS.stepsPerRun)} steps.`);
    const isUnderWay = Object.hasOwn(run.loops, step.name) || Boolean(begun?.dueAt ?? begun?.isSending);
    if (isUnderWay || step.if === undefined || isMet(step.if, turn.evaluate))
      await (TAKERS[step.type] as (turn: Turn) => Promise<unknown>)(turn);
    else await turn.commit(() => ({ status: 'skipped' }));
  } catch (error) {
    const reason = reasonOf(error);
    if (!reason) throw error;
    await turn.commit(() => turn.failure(reason));
  }
}
