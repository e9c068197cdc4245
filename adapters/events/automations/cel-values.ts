// Between JSON and the values of CEL.
import { types } from 'node:util';
import { Optional } from '@marcbachmann/cel-js';
import { Duration, UnsignedInt } from '@marcbachmann/cel-js/evaluator';
import { Problem } from '../../../domain/engine/problem.js';
import type { Json } from '../../../domain/events/automations/definition.js';

/** Whole numbers become ints, so that `count + 1` works. Objects become maps, which inherit no keys. */
export function toCel(value: unknown): unknown {
  if (typeof value === 'number' && Number.isSafeInteger(value)) return BigInt(value);
  if (typeof value !== 'object' || value === null || types.isDate(value)) return value;
  if (Array.isArray(value)) return value.map(toCel);
  return new Map(Object.entries(value).map(([key, inner]) => [key, toCel(inner)]));
}

const entriesOf = (value: object): [unknown, unknown][] => (types.isMap(value) ? [...value] : Object.entries(value));

/** Gives nothing for an optional that is absent, which leaves its field or item out. */
export function fromCel(value: unknown): Json | undefined {
  if (value === undefined || value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (value instanceof Optional) return value.hasValue() ? fromCel(value.value()) : undefined;
  if (typeof value !== 'object' || value instanceof UnsignedInt) {
    const number = Number(value.valueOf());
    if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
    throw new Problem('invalid', 'expressionFailed', 'The result is no number that JSON can hold exactly.');
  }
  if (types.isDate(value)) {
    if (!Number.isNaN(value.getTime())) return value.toISOString();
    throw new Problem('invalid', 'expressionFailed', 'The result is a time outside the calendar.');
  }
  if (value instanceof Duration) return value.toString();
  if (types.isUint8Array(value)) return Buffer.from(value).toString('base64');
  if (Array.isArray(value)) return value.map(fromCel).filter((item) => item !== undefined);
  const entries = entriesOf(value).map(([key, inner]) => [String(key), fromCel(inner)] as const);
  return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined)) as Json;
}

/** Tells `charge` the size of each part of a value, so that it can stop the walk by throwing. */
export function weigh(value: unknown, charge: (bytes: number) => void): void {
  const isSequence = typeof value === 'string' || types.isUint8Array(value);
  charge(8 + (isSequence ? value.length : 0));
  if (isSequence || typeof value !== 'object' || value === null) return;
  if (value instanceof Optional) return weigh(value.orValue(null), charge);
  for (const inner of Array.isArray(value) ? value : entriesOf(value).flat()) weigh(inner, charge);
}
