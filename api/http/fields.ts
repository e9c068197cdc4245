// The fields that operations are made of. Each has its limit here, so that no input is without one.
import { z } from 'zod';
import { isKnownEncoding } from '../../adapters/text/encoding.js';
import { isTimeZone, timeZoneNamed } from '../../domain/engine/zoned-time.js';
import { normaliseAddress } from '../../domain/identity/email-address.js';
import { MAX_PASSWORD_LENGTH } from '../../domain/identity/password-rules.js';

export const id = z.uuid('Give an id, which is a UUID.').toLowerCase();
export const idParams = z.object({ id });

const MAX_INTEGER_ID = 2 ** 31 - 1;
export const integerId = z.int().min(1).max(MAX_INTEGER_ID);
/** In a path or a query, where it arrives as text. */
export const integerIdText = z
  .union([z.int(), z.string().regex(/^\d{1,10}$/, 'Give an id, which is a whole number.')])
  .transform(Number)
  .pipe(integerId);
export const integerIdParams = z.object({ id: integerIdText });

export const name = z.string().trim().min(1).max(200);
export const text = (maxLength: number) => z.string().max(maxLength);

export const emailAddress = z
  .string()
  .max(500)
  .refine(normaliseAddress, 'Give one email address, such as ana@example.com.')
  .overwrite((address) => normaliseAddress(address) ?? address)
  .meta({ format: 'idn-email' });

export const phone = z
  .string()
  .max(40)
  .overwrite((typed) => typed.replace(/[ ().-]/g, ''))
  .regex(/^\+[1-9]\d{6,14}$/, 'Give a number with its country code, such as +1 202 555 0143.');

export const password = z.string().min(1).max(MAX_PASSWORD_LENGTH).meta({ format: 'password' });
export const returnTo = text(2000).describe(
  "Where to go after signing in: a path, or a URL on the account's allow-list.",
);

export const timeInput = z.iso
  .datetime({ offset: true, error: 'Give an ISO 8601 time with its zone, such as 2027-03-14T09:00:00Z.' })
  .transform((time) => new Date(time))
  .refine((time) => time.getUTCFullYear() >= 1970 && time.getUTCFullYear() < 2200, 'Give a time from 1970 to 2199.');

export const timeZone = text(100)
  .refine(isTimeZone, 'Give an IANA time zone, such as America/New_York.')
  .overwrite((given) => timeZoneNamed(given) ?? given);

export const time = z
  .date()
  .transform((date) => date.toISOString())
  .pipe(z.iso.datetime());

export const timestamps = { createdAt: time, updatedAt: time };

export const boundedRecord = <Value extends z.ZodType>(key: z.ZodString, value: Value, maxEntries: number) =>
  z
    .record(key, value)
    .refine((record) => Object.keys(record).length <= maxEntries, `Give at most ${maxEntries} entries.`)
    .meta({ maxProperties: maxEntries });

export const reason = <Code extends z.ZodType<string, string>>(code: Code) => z.object({ code, message: z.string() });

export const workflowLink = z
  .object({
    id: z.string(),
    url: z.string().nullable().describe('In the Temporal UI. Null unless TEMPORAL_UI_URL is known.'),
  })
  .meta({ id: 'WorkflowLink' });

export const encodingName = text(40)
  .refine(isKnownEncoding, 'Give an encoding such as utf-8, windows-1250 or shift_jis.')
  .describe('Needed only for a code page other than Windows-1252.');

export const rawBytes = z.custom<Buffer>();

export const uploadedFile = z.object({ key: z.string(), size: z.number(), sha256: z.string() });

/** A named output with its example. Fields that the shape does not list never leave the server. */
export function resource<Shape extends z.ZodRawShape>(
  schemaId: string,
  shape: Shape,
  example: z.output<z.ZodObject<Shape>>,
) {
  return z.object(shape).meta({ id: schemaId, examples: [example] });
}

/** A request body with its example. A field that the shape does not list is refused by name. */
export function requestBody<Shape extends z.ZodRawShape>(shape: Shape, example: z.input<z.ZodObject<Shape>>) {
  return z.strictObject(shape).meta({ examples: [example] });
}

/** A PATCH body: any of the fields. */
export function changesBody<Shape extends z.ZodRawShape>(shape: Shape, example: Partial<z.input<z.ZodObject<Shape>>>) {
  return z
    .strictObject(shape)
    .partial()
    .meta({ examples: [example] });
}

export const EXAMPLE_ID = '019b4160-5c00-7a31-9d2e-3f6b8c1d4e57';
export const EXAMPLE_TIME = '2027-03-14T09:00:00.000Z';
export const EXAMPLE_ROW = { id: EXAMPLE_ID, accountId: 101, createdAt: EXAMPLE_TIME, updatedAt: EXAMPLE_TIME };
export const row = { id: z.uuid(), accountId: z.int(), ...timestamps };

export const integerRow = { ...row, id: z.int() };

export const userReference = z
  .string()
  .max(500)
  .refine((given) => id.safeParse(given).success || normaliseAddress(given), "Give a user's id or email address.")
  .describe("A user's id or email address.");
export const userReferences = z.array(userReference).min(1).max(10_000);
export const userName = text(500).min(1).describe("A user's id or address, or an externalId that only one user has.");
