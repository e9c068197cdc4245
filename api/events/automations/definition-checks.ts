import { nextTimeOf } from '../../../adapters/events/automations/cron.js';
import { render } from '../../../adapters/events/automations/rendering.js';
import { checkHeader, checkUrl } from '../../../adapters/events/automations/url-call.js';
import { invalidField, invalidFields, messageOf } from '../../../domain/engine/problem.js';
import { excerpt } from '../../../domain/engine/storable-text.js';
import { isTimeZone } from '../../../domain/engine/zoned-time.js';
import type { Place } from '../../../domain/events/automations/course.js';
import {
  LIMITS,
  type Definition,
  type Json,
  type UrlStep,
  type WaitStep,
} from '../../../domain/events/automations/definition.js';
import { readApprovers, readItems, readRounds } from '../../../domain/events/automations/step-values.js';
import { holdsExpression } from '../../../domain/events/automations/template.js';
import { readDuration, readTime } from '../../../domain/events/automations/waiting-time.js';
import { mayReadSome } from '../../../domain/events/event-access.js';
import { permissionsFor } from '../../../domain/identity/roles.js';
import { may, type Caller } from '../../http/caller.js';
import type { Registry } from '../../http/operation.js';
import { DefinitionReview } from './definition-review.js';
import { checkOperationStep, sketch } from './operation-checks.js';

const MAX_FAULTS = 50;

/** Refuses a definition with all its faults at once. Says whether a step reads what is the author's own. */
export function checkDefinition(definition: Definition, secretNames: string[], registry: Registry, caller: Caller) {
  const review = new DefinitionReview(definition, registry, secretNames);
  const { places } = review;
  let isPersonal = false;
  if (places.length > LIMITS.stepsPerDefinition)
    review.fault('steps', 'range', `A definition has at most ${LIMITS.stepsPerDefinition} steps.`);
  checkTrigger(review, caller);
  for (const place of places.slice(0, LIMITS.stepsPerDefinition)) {
    const { step, path, within } = place;
    if (places.find((other) => other.step.name === step.name) !== place)
      review.fault(`${path}.name`, 'duplicateName', 'An earlier step has this name.');
    if (within.length > LIMITS.nesting) review.fault(path, 'depth', `Nest steps at most ${LIMITS.nesting} deep.`);
    review.condition(`${path}.if`, step.if, { place });
    if (step.type !== 'operation') checkStep(review, place, caller);
    else if (checkOperationStep(review, place, step, caller)?.permission === 'self') isPersonal = true;
  }
  if (review.faults.length > 0) throw invalidFields(review.faults.slice(0, MAX_FAULTS));
  return { isPersonal };
}

function checkTrigger(review: DefinitionReview, caller: Caller): void {
  const { trigger } = review.definition;
  if (trigger.type === 'event') {
    checkReadable(review, 'trigger', trigger.events, caller);
    review.condition('trigger.if', trigger.if, {});
  } else if (trigger.type === 'cron') {
    try {
      if (!nextTimeOf(trigger, new Date())) review.fault('trigger.cron', 'invalidCron', 'That time never comes.');
    } catch (error) {
      const advice = 'Give minute, hour, day, month and weekday, such as 0 9 * * MON.';
      review.fault('trigger.cron', 'invalidCron', `${advice} ${excerpt(messageOf(error), 200)}`);
    }
  }
}

function checkReadable(review: DefinitionReview, path: string, patterns: string[], caller: Caller): void {
  const held = permissionsFor(caller.grants);
  for (const [index, pattern] of patterns.entries()) {
    if (!mayReadSome(held, pattern))
      review.fault(
        `${path}.events.${index}`,
        'forbidden',
        'You may read no such event. GET /event-types says who may.',
      );
  }
}

/** Checks a field's expressions, and its value too if no run is needed to know it. */
function checkField(
  review: DefinitionReview,
  place: Place,
  field: string,
  given: Json | undefined,
  read?: (value: Json | undefined) => unknown,
): void {
  if (given === undefined) return;
  const path = `${place.path}.${field}`;
  const isKnown = textsIn(given).map((text) => review.text(path, text, { place }));
  const known = isKnown.every(Boolean) ? review.known(path, (evaluate) => render(given, evaluate)) : undefined;
  if (known && read) review.attempt(place.path, () => read(known.value));
}

function textsIn(value: Json): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
}

function checkStep(review: DefinitionReview, place: Place, caller: Caller): void {
  const { step, path } = place;
  const field = checkField.bind(null, review, place);
  if ('timeout' in step) field('timeout', step.timeout, (value) => readDuration('timeout', value));

  if (step.type === 'wait') checkWait(review, place, step);
  else if (step.type === 'http') checkUrlCall(review, place, step);
  else if (step.type === 'stop') field('error', step.error);
  else if (step.type === 'forEach') field('items', step.items, readItems);
  else if (step.type === 'repeat') {
    field('atMost', step.atMost, readRounds);
    review.condition(`${path}.until`, step.until, { place, afterBlock: true });
  } else if (step.type === 'branch') {
    for (const [index, each] of step.cases.entries()) review.condition(`${path}.cases.${index}.if`, each.if, { place });
  } else if (step.type === 'waitForEvent') {
    checkReadable(review, path, step.events, caller);
    field('entityId', step.entityId);
    review.condition(`${path}.where`, step.where, { place, also: 'incoming' });
  } else if (step.type === 'approval') {
    field('approvers', step.approvers, readApprovers);
    field('title', step.title);
    field('message', step.message);
    if (!may(caller, 'notifications:write'))
      review.fault(`${path}.type`, 'forbidden', 'Asking people needs the permission notifications:write.');
  }
}

function checkWait(review: DefinitionReview, place: Place, step: WaitStep): void {
  const { timeZone } = step;
  if ((step.for === undefined) === (step.until === undefined))
    review.fault(place.path, 'required', 'Give either for or until.');
  checkField(review, place, 'for', step.for, (value) => readDuration('for', value));
  checkField(review, place, 'timeZone', timeZone, (value) => {
    if (typeof value !== 'string' || !isTimeZone(value))
      throw invalidField('timeZone', 'invalidTimeZone', 'Give an IANA time zone, such as Europe/Berlin.');
  });
  // Its zone was judged above, so any will do.
  checkField(review, place, 'until', step.until, (value) =>
    readTime(value, timeZone === undefined ? undefined : 'UTC', Date.now()),
  );
}

function checkUrlCall(review: DefinitionReview, place: Place, step: UrlStep): void {
  const { url, headers = {}, body, method } = step;
  const { value, gaps } = sketch(review, place, 'url', url);
  if (gaps.length === 0) review.attempt(place.path, () => checkUrl(typeof value === 'string' ? value : ''));
  else if (!url.startsWith('${{') && !/^https?:\/\//i.test(url)) review.attempt(place.path, () => checkUrl(''));
  sketch(review, place, 'headers', headers);
  for (const [name, text] of Object.entries(headers))
    review.attempt(place.path, () => checkHeader(name, holdsExpression(text) ? '' : text));
  sketch(review, place, 'body', body);
  if (method === 'GET' && body !== undefined) review.fault(`${place.path}.body`, 'unknownField', 'A GET has no body.');
}
