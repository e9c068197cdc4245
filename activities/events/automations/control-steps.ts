// The steps that only decide where a run goes.
import { isMet, render, renderText } from '../../../adapters/events/automations/rendering.js';
import type {
  BranchStep,
  ForEachStep,
  Json,
  LoopStep,
  RepeatStep,
  StopStep,
} from '../../../domain/events/automations/definition.js';
import { readItems, readRounds } from '../../../domain/events/automations/step-values.js';
import type { Outcome, Turn } from './turn.js';

export function branch({ at: { step }, evaluate }: Turn<BranchStep>): Outcome {
  const index = step.cases.findIndex((each) => isMet(each.if, evaluate));
  const [first] = step.cases[index]?.steps ?? step.otherwise ?? [];
  return { status: 'completed', result: { case: index < 0 ? null : index }, goTo: first };
}

export function stop(turn: Turn<StopStep>): Outcome {
  const { error } = turn.at.step;
  if (error === undefined) return { status: 'completed', result: {}, goTo: 'end' };
  return turn.failure({ code: 'stopped', message: renderText(error, turn.evaluate) });
}

/** A loop's step is taken at the start of each round, and once more to leave. */
function roundOf({ at: { run, step } }: Turn<LoopStep>): { index: number; items?: Json[] } {
  const last = Object.hasOwn(run.loops, step.name) ? run.loops[step.name] : undefined;
  return last ? { ...last, index: last.index + 1 } : { index: 0 };
}

function enter({ at: { run, step } }: Turn<LoopStep>, index: number, items: Json[] = []): Outcome {
  const loops = { ...run.loops, [step.name]: { index, items } };
  return { status: 'completed', result: { index, item: items[index] ?? null }, goTo: step.steps[0], loops };
}

function leave({ at: { run, step } }: Turn<LoopStep>, rounds: number, ranOut = false): Outcome {
  const { [step.name]: _, ...loops } = run.loops;
  return { status: 'completed', result: { rounds, ranOut }, loops };
}

export function forEach(turn: Turn<ForEachStep>): Outcome {
  const { index, items = readItems(render(turn.at.step.items, turn.evaluate)) } = roundOf(turn);
  return index < items.length ? enter(turn, index, items) : leave(turn, index);
}

export function repeat(turn: Turn<RepeatStep>): Outcome {
  const { until, atMost } = turn.at.step;
  const { index } = roundOf(turn);
  if (index > 0 && until !== undefined && isMet(until, turn.evaluate)) return leave(turn, index);
  return index < readRounds(render(atMost, turn.evaluate)) ? enter(turn, index) : leave(turn, index, true);
}
