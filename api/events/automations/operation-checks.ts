// Checks a step against its operation's schemas, as far as its input is known before a run.
import { z } from 'zod';
import { render } from '../../../adapters/events/automations/rendering.js';
import type { Place } from '../../../domain/events/automations/course.js';
import type { Json, OperationStep } from '../../../domain/events/automations/definition.js';
import { soleExpressionOf } from '../../../domain/events/automations/template.js';
import { requirePermitted } from '../../http/authorisation.js';
import type { Caller } from '../../http/caller.js';
import type { Operation } from '../../http/operation.js';
import { describeIssue } from '../../http/validation.js';
import type { DefinitionReview } from './definition-review.js';
import { findStepOperation } from './step-eligibility.js';
import { asInUrl } from './step-operations.js';

/** A place in an input that only a run can fill. */
interface Gap {
  path: string;
  /** Its expressions stand among other words, so text is all that it can give. */
  isText: boolean;
}

/** Checks every expression in an input, and puts in the values that are known. */
export function sketch(review: DefinitionReview, place: Place, field: string, input: Json | undefined) {
  const gaps: Gap[] = [];
  function walk(part: Json | undefined, path: string): Json | undefined {
    if (typeof part === 'string') {
      const at = `${place.path}.${path}`;
      const faults = review.faults.length;
      const isKnown = review.text(at, part, { place, also: 'secrets' });
      const known = isKnown ? review.known(at, (evaluate) => render(part, evaluate)) : undefined;
      if (!known) gaps.push({ path, isText: review.faults.length === faults && soleExpressionOf(part) === undefined });
      return known ? known.value : part;
    }
    if (typeof part !== 'object' || part === null) return part;
    const inner = Object.entries(part).map(([key, value]) => [key, walk(value, `${path}.${key}`)] as const);
    return Array.isArray(part) ? inner.map(([, value]) => value ?? null) : (Object.fromEntries(inner) as Json);
  }
  return { value: walk(input, field), gaps };
}

const isWithin = (path: string, outer: string) => `${path}.`.startsWith(`${outer}.`);

/** Whether no value of the gaps could put it right. */
function isCertain(issue: z.core.$ZodIssue, path: string, gaps: Gap[]): boolean {
  const gap = gaps.find((each) => isWithin(path, each.path));
  if (gap) return gap.isText && gap.path === path && issue.code === 'invalid_type';
  const holdsGap = gaps.some((each) => isWithin(each.path, path));
  return !holdsGap || issue.code === 'invalid_type' || issue.code === 'unrecognized_keys';
}

export function checkOperationStep(review: DefinitionReview, place: Place, step: OperationStep, caller: Caller) {
  const operation = review.attempt(place.path, () => findStepOperation(review.registry, step.operation));
  if (operation && operation.permission !== 'public')
    review.attempt(`${place.path}.operation`, () => requirePermitted(caller, onAnyTarget(operation), undefined));

  for (const part of ['params', 'query', 'body'] as const) {
    const { value, gaps } = sketch(review, place, part, step[part]);
    const schema = operation && (operation[part] ?? z.strictObject({}));
    const exact = part === 'params' && schema instanceof z.ZodObject ? schema.strict() : schema;
    const { error } = exact?.safeParse(part === 'body' ? (value ?? {}) : asInUrl(value), { reportInput: true }) ?? {};
    for (const issue of error?.issues ?? []) {
      if (!isCertain(issue, [part, ...issue.path.map(String)].join('.'), gaps)) continue;
      for (const { field, rule, message } of describeIssue({ ...issue, path: [part, ...issue.path] }))
        review.fault(`${place.path}.${field}`, rule, message);
    }
  }
  return operation;
}

/** Which object a step will name is not known yet. */
const onAnyTarget = (operation: Operation): Operation => ({
  ...operation,
  anyGrantOn: operation.anyGrantOn ?? operation.grantTarget,
});
