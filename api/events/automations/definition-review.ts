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
import { dataFieldsOf } from '../../../domain/events/event-pattern.js';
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

function requireInEvent(owner: string, [field, inner]: (string | undefined)[], patterns: string[]): void {
  requireAmong(owner, field, FIELDS.event);
  if (field === 'data') requireAmong(`The data of ${patterns.join(', ')}`, inner, dataFieldsOf(patterns));
}

/** A variable's field as other tools write it, `${event.id}` or `{{ event.id }}`, or as the whole of a text. */
const UNMARKED =
  /(?:^(?=[\w.]+$)|(?:\$\{|\{\{)\s*)((?:event|input|steps|parameters|secrets|run)(?:\.\w+)+)\s*(?:\}|$)/g;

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
        typeof piece === 'string'
          ? this.#inspectWords(piece, piece === text, site)
          : this.#inspect(piece.expression, site).readings,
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

  /** What would be a good expression here, but is not marked as one, would be passed on as it stands. */
  #inspectWords(words: string, isWholeText: boolean, site: Site): Reading[] {
    for (const [written, source = ''] of words.matchAll(UNMARKED)) {
      const isBare = written === source;
      // A name such as input.csv is more likely a file's.
      if (isBare && (!isWholeText || source.startsWith('input.'))) continue;
      if (!this.#isReadable(source.split('.') as Reading, site)) continue;
      const message = `Write \${{ ${source} }} for its value, or \${{ '${source}' }} for these very words.`;
      throw new Problem('invalid', 'invalidExpression', message);
    }
    return [];
  }

  #isReadable(reading: Reading, site: Site): boolean {
    try {
      this.#requireReadable(reading, site);
      return true;
    } catch (error) {
      if (error instanceof Problem) return false;
      throw error;
    }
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
    else if (variable === 'event' && trigger.type === 'event')
      requireInEvent(variable, [field, ...path], trigger.events);
    else if (variable === 'incoming' && site.place?.step.type === 'waitForEvent')
      requireInEvent(variable, [field, ...path], site.place.step.events);
    else requireAmong(variable, field, FIELDS[variable]);
  }

  #requireResult(name: string | undefined, path: string[], { place, afterBlock }: Site): void {
    if (name === undefined || !place) throw unknown('Read a result by the name of its step, as in steps.order.id.');
    const earlier = this.places.filter(
      (other, index) => index < this.places.indexOf(place) || (afterBlock && other.within.includes(place.step)),
    );
    const step = afterBlock && isLoop(place.step) && name === place.step.name ? place.step : undefined;
    const read = step ?? earlier.find((other) => other.step.name === name)?.step;
    if (!read) throw unknown(`No step named ${name} comes before this one.`);
    if (read.type === 'waitForEvent' && path[0] === 'event')
      return requireInEvent(`The event of ${name}`, path.slice(1), read.events);
    if (read.type !== 'operation') return requireAmong(`The result of ${name}`, path[0], FIELDS[read.type]);

    const { output } = Object.values(this.registry).find((group) => read.operation in group)?.[read.operation] ?? {};
    const missing = output && findUnknownField(shapeOf(output), path);
    if (missing) requireAmong(`The result of ${name}`, missing.field, missing.known);
  }
}
