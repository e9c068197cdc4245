import { z } from 'zod';
import { invalidFields, Problem, type FieldError } from '../../domain/engine/problem.js';
import { excerpt, isStorable } from '../../domain/engine/storable-text.js';

const MAX_DEPTH = 32;
const MAX_ERRORS = 50;
const NOTHING = z.strictObject({}).transform(() => undefined);

/** A path that is not well formed names nothing. */
export function parseParams(schema: z.ZodType | undefined, params: unknown): unknown {
  const parsed = findUnstorable(params, []) ? undefined : (schema ?? NOTHING).safeParse(params);
  if (parsed?.success) return parsed.data;
  throw new Problem('notFound', 'notFound', 'The id is not well formed, so nothing has it. Check the id.');
}

/** Lists every fault at once. Without a schema, no field is allowed. */
export function parseInput(schema: z.ZodType | undefined, input: unknown, part: 'query' | 'body'): unknown {
  const unstorable = findUnstorable(input, []);
  if (unstorable) throw invalidFields([{ ...unstorable, field: unstorable.field || part }]);
  const { data, error } = (schema ?? NOTHING).safeParse(input === undefined ? {} : input, { reportInput: true });
  if (!error) return data;
  const errors = error.issues.flatMap(describeIssue).slice(0, MAX_ERRORS);
  throw invalidFields(errors.map((fault) => ({ ...fault, field: fault.field || part })));
}

const fieldAt = (path: PropertyKey[]) => excerpt(path.map(String).join('.'), 300);

/** Checked before any schema, so that no field of any operation can forget it. */
function findUnstorable(value: unknown, path: string[]): FieldError | undefined {
  const fault = (rule: string, message: string) => ({ field: fieldAt(path), rule, message });
  if (typeof value === 'string' && !isStorable(value)) return fault('text', 'Remove the NUL or the lone surrogate.');
  if (typeof value === 'number' && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
    return fault('range', 'The number is too large to keep exactly. Send it as a string.');
  }
  if (typeof value !== 'object' || value === null) return undefined;
  if (path.length > MAX_DEPTH) return fault('depth', `Nest at most ${MAX_DEPTH} levels deep.`);
  for (const [key, inner] of Object.entries(value)) {
    if (key === '__proto__') return fault('unknownField', '__proto__ cannot be a field name.');
    const found = findUnstorable(key, [...path, key]) ?? findUnstorable(inner, [...path, key]);
    if (found) return found;
  }
  return undefined;
}

const RULES: Partial<Record<z.core.$ZodIssue['code'], string>> = {
  invalid_type: 'type',
  invalid_union: 'type',
  too_small: 'range',
  too_big: 'range',
  invalid_value: 'oneOf',
};

export function describeIssue(issue: z.core.$ZodIssue): FieldError[] {
  const field = fieldAt(issue.path);
  if (issue.code === 'unrecognized_keys') {
    const adviceOn = (key: string) =>
      `There is no such field. ${key === 'limit' ? 'Lists take pageSize.' : 'Check its spelling in /docs, or leave it out.'}`;
    return issue.keys
      .slice(0, MAX_ERRORS)
      .map((key) => ({ field: fieldAt([...issue.path, key]), rule: 'unknownField', message: adviceOn(key) }));
  }
  if (issue.input === undefined && issue.code !== 'custom')
    return [{ field, rule: 'required', message: 'This field is required.' }];
  const { message } = issue.code === 'invalid_key' ? (issue.issues[0] ?? issue) : issue;
  return [{ field, rule: RULES[issue.code] ?? 'format', message: message.endsWith('.') ? message : `${message}.` }];
}
