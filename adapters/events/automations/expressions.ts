// Expressions are CEL, which has no side effects, no recursion and no loop but over a given list.
import { createContext, Script } from 'node:vm';
import { Environment, type ASTNode } from '@marcbachmann/cel-js';
import { codeOf, messageOf, Problem } from '../../../domain/engine/problem.js';
import { excerpt } from '../../../domain/engine/storable-text.js';
import type { Json } from '../../../domain/events/automations/definition.js';
import { fromCel, toCel, weigh } from './cel-values.js';
import { meteredSource } from './metered-source.js';

export const TOO_COSTLY = 'expressionTooCostly';

const MAX_LENGTH = 2_000;
/** For all the expressions of one evaluator together, since they hold up the whole process. */
const TIME_LIMIT_MS = 2_000;
const BYTE_LIMIT = 16 * 2 ** 20;

/** What an expression may read. Which of these a given place has is checked on save. */
export interface Variables {
  now: Date;
  parameters: unknown;
  run?: unknown;
  event?: unknown;
  input?: unknown;
  steps?: unknown;
  incoming?: unknown;
  secrets?: unknown;
}
export type VariableName = keyof Variables;
const MAPS = ['parameters', 'run', 'event', 'input', 'steps', 'incoming', 'secrets'] as const;

const language = new Environment({
  homogeneousAggregateLiterals: false,
  enableOptionalTypes: true,
  limits: { maxDepth: 50 },
}).registerVariable('now', 'google.protobuf.Timestamp');
for (const name of MAPS) language.registerVariable(name, 'map');

// An evaluation is synchronous, so one counter serves all.
let bytesLeft = 0;
const metering = language
  .clone({ limits: { maxDepth: 1_000 } })
  .registerFunction('metered(dyn): dyn', (value: unknown) => {
    weigh(value, (bytes) => {
      if ((bytesLeft -= bytes) < 0) throw new RangeError('It builds too much.');
    });
    return value;
  });

const isNode = (value: unknown): value is ASTNode => typeof value === 'object' && value !== null && 'op' in value;

const clock = { script: new Script('work()'), context: createContext({}) };

/** Only V8 can interrupt a regular expression that backtracks. The script is ours, and merely calls back. */
function within<Result>(milliseconds: number, work: () => Result): Result {
  return clock.script.runInContext(Object.assign(clock.context, { work }), {
    timeout: Math.max(Math.ceil(milliseconds), 1),
  }) as Result;
}

function explain(source: string, error: unknown): string {
  const [cause = ''] = messageOf(error).split('\n');
  return `In "${excerpt(source, 100)}": ${excerpt(cause, 200).replace(/\.?$/, '.')}`;
}

/** Gives the means to evaluate any number of expressions over the same variables. */
export function evaluatorOf(variables: Variables) {
  const context = toCel(variables) as Map<string, unknown>;
  const compiled = new Map<string, (context: Map<string, unknown>) => unknown>();
  let timeLeft = TIME_LIMIT_MS;

  return function evaluate(source: string, more: Partial<Variables> = {}): Json | undefined {
    bytesLeft = BYTE_LIMIT;
    try {
      const run = compiled.get(source) ?? metering.parse(meteredSource(language.parse(source).ast));
      compiled.set(source, run);
      const all = new Map([...context, ...(toCel(more) as Map<string, unknown>)]);
      return within(timeLeft, () => {
        const start = performance.now();
        try {
          return fromCel(run(all));
        } finally {
          timeLeft -= performance.now() - start;
        }
      });
    } catch (error) {
      if (bytesLeft >= 0 && codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT')
        throw new Problem('invalid', 'expressionFailed', explain(source, error));
      if (bytesLeft >= 0) timeLeft = 0;
      const limits = `It takes more than ${TIME_LIMIT_MS / 1000} s, or builds more than ${BYTE_LIMIT / 2 ** 20} MB`;
      throw new Problem('invalid', TOO_COSTLY, explain(source, limits));
    }
  };
}

export type Evaluate = ReturnType<typeof evaluatorOf>;

/** A variable and the fields that are read from it by name, such as `steps`, `order`, `id`. */
export type Reading = [VariableName, ...string[]];

function chainOf(node: ASTNode): string[] | undefined {
  if (node.op === 'id') return [node.args];
  if (node.op !== '.' && node.op !== '.?') return undefined;
  const start = chainOf(node.args[0]);
  return start && [...start, node.args[1]];
}

function readingsIn(part: unknown): Reading[] {
  if (Array.isArray(part)) return part.flatMap(readingsIn);
  if (!isNode(part)) return [];
  const chain = chainOf(part);
  if (!chain) return readingsIn(part.args);
  return [...MAPS, 'now'].includes(chain[0] ?? '') ? [chain as Reading] : [];
}

/** Checks an expression without evaluating it. Its type is `dyn` where that depends on the data. */
export function inspect(source: string): { type: string; readings: Reading[] } {
  if (source.length > MAX_LENGTH)
    throw new Problem('invalid', 'invalidExpression', `An expression has at most ${MAX_LENGTH} characters.`);
  const { valid, type = 'dyn', error } = language.check(source);
  if (!valid) throw new Problem('invalid', 'invalidExpression', explain(source, error));
  return { type, readings: readingsIn(language.parse(source).ast) };
}
