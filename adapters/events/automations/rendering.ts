// Puts the values of expressions into a step's inputs. What an expression gives is never read for expressions again.
import { invalidField, Problem } from '../../../domain/engine/problem.js';
import { LIMITS, type Json } from '../../../domain/events/automations/definition.js';
import { expressionOfCondition, piecesOf, soleExpressionOf } from '../../../domain/events/automations/template.js';
import { megabytes } from '../../../domain/engine/wording.js';
import type { Evaluate, Variables } from './expressions.js';

export function requireKeepable(what: string, bytes: number): void {
  if (bytes <= LIMITS.valueBytes) return;
  throw new Problem('tooLarge', 'valueTooLarge', `${what} is over ${megabytes(LIMITS.valueBytes)}. Ask for less.`);
}

export const sizeOf = (value: unknown) => Buffer.byteLength(JSON.stringify(value) ?? '');

/** Null and what is absent are no text at all. */
export function asText(value: Json | undefined): string {
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value ?? '');
}

type Escape = (value: string, index: number) => string;

export function renderText(text: string, evaluate: Evaluate, escape: Escape = (value) => value): string {
  let written = '';
  for (const [index, piece] of piecesOf(text).entries()) {
    written += typeof piece === 'string' ? piece : escape(asText(evaluate(piece.expression)), index);
    requireKeepable('The input', written.length);
  }
  return written;
}

/** An expression at the very start gives the URL or its base. Any other is one part of it, whatever it holds. */
export function renderUrl(text: string, evaluate: Evaluate): string {
  return renderText(text, evaluate, (value, index) => {
    if (index === 0) return value;
    // No encoding keeps these from leading to another path.
    if (value === '.' || value === '..') throw invalidField('url', 'invalidUrl', `"${value}" cannot stand in a URL.`);
    return encodeURIComponent(value.toWellFormed());
  });
}

export function render(input: Json | undefined, evaluate: Evaluate): Json | undefined {
  let bytes = 0;
  function walk(part: Json | undefined): Json | undefined {
    if (typeof part === 'string') {
      const expression = soleExpressionOf(part);
      const value = expression === undefined ? renderText(part, evaluate) : evaluate(expression);
      requireKeepable('The input', (bytes += sizeOf(value)));
      return value;
    }
    if (typeof part !== 'object' || part === null) return part;
    if (Array.isArray(part)) return part.map(walk).filter((item) => item !== undefined);
    const fields = Object.entries(part).map(([name, inner]) => [name, walk(inner)] as const);
    return Object.fromEntries(fields.filter(([, value]) => value !== undefined)) as Json;
  }
  return walk(input);
}

export function isMet(condition: string, evaluate: Evaluate, more?: Partial<Variables>): boolean {
  const value = evaluate(expressionOfCondition(condition), more);
  if (typeof value === 'boolean') return value;
  throw new Problem('invalid', 'expressionFailed', `The condition "${condition}" gave neither true nor false.`);
}
