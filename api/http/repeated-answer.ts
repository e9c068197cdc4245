// A large answer that many callers get is validated, serialised and hashed once, for as long as its handler keeps it.
import { createHash } from 'node:crypto';
import type { Response } from 'express';
import type { z } from 'zod';

const checked = new WeakMap<object, { output?: unknown }>();
const written = new WeakMap<object, { json: Buffer; etag: string }>();

/** Marks a handler's result that it will return again, unchanged. */
export function repeated<Result extends object>(result: Result): Result {
  checked.set(result, {});
  return result;
}

export function checkOutput(schema: z.ZodType, result: unknown): unknown {
  const known = checked.get(result as object);
  if (!known) return schema.parse(result);
  if (known.output) return known.output;
  const output = schema.parse(result) as object;
  const json = Buffer.from(JSON.stringify(output));
  written.set(output, { json, etag: `W/"${createHash('sha256').update(json).digest('base64url')}"` });
  return (known.output = output);
}

export function sendJson(response: Response, output: unknown): void {
  const known = written.get(output as object);
  if (known) response.type('json').set('ETag', known.etag).send(known.json);
  else response.json(output);
}
