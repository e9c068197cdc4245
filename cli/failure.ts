import { ApiError } from '../api/client.js';
import { Problem } from '../domain/engine/problem.js';
import { redact } from '../domain/engine/redaction.js';

/** A refusal is told in its own words. Anything else is a fault of ours, and comes with its stack. */
export function describeFailure(error: unknown): string {
  if (error instanceof Problem || error instanceof ApiError) return error.message;
  // Drizzle's wrapper quotes the statement's parameters.
  const shown = error instanceof Error && 'params' in error ? error.cause : error;
  return redact(shown instanceof Error ? (shown.stack ?? shown.message) : String(shown));
}
