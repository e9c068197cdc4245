import {
  evaluatorOf,
  inspect,
  type Evaluate,
  type Reading,
  type VariableName,
} from '../../../adapters/events/automations/expressions.js';
import { Problem, type FieldError } from '../../../domain/engine/problem.js';
import { placesIn, type Place } from '../../../domain/events/automations/course.js';
import { isLoop, type Definition, type Json, type Step } from '../../../domain/events/automations/definition.js';
import { expressionOfCondition, piecesOf } from '../../../domain/events/automations/template.js';
import type { Registry } from '../../http/operation.js';
import { findUnknownField, shapeOf } from './result-shape.js';

/** Where an expression stands, which says what it may read. */
export interface Site {
  /** Absent in the trigger. */
  place?: Place;
  also?: 'secrets' | 'incoming';
  /** It is judged after the step's block, so it may read the steps in it. */
  afterBlock?: boolean;
}

const FIELDS: Partial<Record<VariableName | Step['type'], string[]>> = {
  run: ['id', 'automationId', 'startedAt', 'scheduledAt'],
  event: ['id', 'position', 'type', 'entityType', 'entityId', 'data', 'createdAt'],
  wait: ['until'],
  waitForEvent: ['timedOut', 'event'],
  approval: ['approved', 'status', 'answeredBy', 'comment'],
  http: ['status', 'headers', 'body'],
  branch: ['case'],
  forEach: ['index', 'item', 'rounds'],
  repeat: ['index', 'rounds', 'ranOut'],
};

const unknown = (message: string) => new Problem('invalid', 'unknownName', message);

function requireAmong(owner: string, field: string | undefined, known: string[] | undefined): void {
  if (field === undefined || !known || known.includes(field)) return;
  throw unknown(`${owner} has no ${field}. It has ${known.join(', ') || 'nothing'}.`);
}

/** Collects the faults of one definition, each under its field. */
export class DefinitionReview {
  readonly faults: FieldError[] = [];
  readonly places: Place[];
  readonly #evaluate: Evaluate;

  constructor(
    readonly definition: Definition,
    readonly registry: Registry,
    private readonly secretNames: string[],
  ) {
    this.places = placesIn(definition);
    this.#evaluate = evaluatorOf({ now: new Date(), parameters: definition.parameters ?? {} });
  }

  fault(path: string, rule: string, message: string): void {
    this.faults.push({ field: `definition.${path}`, rule, message });
  }

  /** Notes a refusal by the work as a fault: at the path, or below it if the refusal names a field. */
  attempt<Result>(path: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      if (!error.details.errors) this.fault(path, error.code, error.message);
      for (const { field, rule, message } of error.details.errors ?? []) this.fault(`${path}.${field}`, rule, message);
      return undefined;
    }
  }

  condition(path: string, text: string | undefined, site: Site): void {
    if (text === undefined) return;
    const type = this.attempt(path, () => this.#inspect(expressionOfCondition(text), site).type);
    if (type && type !== 'bool' && type !== 'dyn')
      this.fault(path, 'type', `A condition gives a bool, and not a ${type}.`);
  }

  /** Checks the expressions in a text, and says whether its value is known before any run. */
  text(path: string, text: string, site: Site): boolean {
    const readings = this.attempt(path, () =>
      piecesOf(text).flatMap((piece) =>
        typeof piece === 'string' ? [] : this.#inspect(piece.expression, site).readings,
      ),
    );
    return readings?.every(([variable]) => variable === 'parameters') ?? false;
  }

  /** For what `text` has found to be known. */
  known(path: string, write: (evaluate: Evaluate) => Json | undefined): { value: Json | undefined } | undefined {
    return this.attempt(path, () => ({ value: write(this.#evaluate) }));
  }

  #inspect(source: string, site: Site) {
    const found = inspect(source);
    for (const reading of found.readings) this.#requireReadable(reading, site);
    return found;
  }

  #requireReadable([variable, field, ...path]: Reading, site: Site): void {
    const { trigger, parameters = {} } = this.definition;
    const inSteps = ['run', 'steps', { event: 'event', call: 'input', cron: undefined }[trigger.type], site.also];
    const available = ['now', 'parameters', ...(site.place ? inSteps : ['event'])].filter(Boolean);
    if (!available.includes(variable))
      throw unknown(`${variable} cannot be read here. What can is ${available.join(', ')}.`);
    if (variable === 'parameters') requireAmong(variable, field, Object.keys(parameters));
    else if (variable === 'secrets') requireAmong(variable, field, this.secretNames);
    else if (variable === 'steps') this.#requireResult(field, path, site);
    else requireAmong(variable, field, FIELDS[variable === 'incoming' ? 'event' : variable]);
  }

  #requireResult(name: string | undefined, path: string[], { place, afterBlock }: Site): void {
    if (name === undefined || !place) throw unknown('Read a result by the name of its step, as in steps.order.id.');
    const earlier = this.places.filter(
      (other, index) => index < this.places.indexOf(place) || (afterBlock && other.within.includes(place.step)),
    );
    const step = afterBlock && isLoop(place.step) && name === place.step.name ? place.step : undefined;
    const read = step ?? earlier.find((other) => other.step.name === name)?.step;
    if (!read) throw unknown(`No step named ${name} comes before this one.`);
    if (read.type !== 'operation') return requireAmong(`The result of ${name}`, path[0], FIELDS[read.type]);

    const { output } = Object.values(this.registry).find((group) => read.operation in group)?.[read.operation] ?? {};
    const missing = output && findUnknownField(shapeOf(output), path);
    if (missing) requireAmong(`The result of ${name}`, missing.field, missing.known);
  }
}
