import { pino, type DestinationStream, type Logger } from 'pino';
import { driverError } from '../db/database.js';
import { codeOf, messageOf } from '../domain/engine/problem.js';
import { redact } from '../domain/engine/redaction.js';

const SECRET_FIELDS = ['authorization', 'cookie', 'password', 'secret', 'token', 'apiKey'];

/** One JSON object a line. Secrets are taken out twice: by field name, and by their look in the finished line. */
export function createLogger(name: string, level = 'info', destination?: DestinationStream): Logger {
  return pino(
    {
      name,
      level,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
      redact: { paths: SECRET_FIELDS.flatMap((field) => [field, `*.${field}`]), censor: '[redacted]' },
      hooks: { streamWrite: (line) => line.replace(/"(?:[^"\\]|\\.)*"/g, redactJsonString) },
    },
    destination,
  );
}

function redactJsonString(json: string): string {
  return /@|cbk_/.test(json) ? JSON.stringify(redact(JSON.parse(json) as string)) : json;
}

/** Only these fields, since drivers hang statements, parameters and rows on their errors. */
function describeError(thrown: unknown, depth = 0): object | undefined {
  if (thrown === undefined || depth > 3) return undefined;
  const error = driverError(thrown);
  const { name, stack, cause } =
    error instanceof Error ? error : { name: undefined, stack: undefined, cause: undefined };
  return { type: name, code: codeOf(error), message: messageOf(error), stack, cause: describeError(cause, depth + 1) };
}
