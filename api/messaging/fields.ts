import { z } from 'zod';
import { TOKEN_TYPES } from '../../domain/messaging/email-template.js';
import { boundedRecord, text } from '../http/fields.js';
import { by } from '../http/lists.js';

export const MAX_TOKENS = 100;
export const tokenName = z
  .string()
  .regex(/^[A-Za-z_][\w-]{0,99}$/, 'Start a token name with a letter, and go on with letters, digits, _ or -.');

const paramValue = z.union([text(100_000), z.number().transform(String)]);

export const msgParams = boundedRecord(
  tokenName,
  z.union(
    [
      z.strictObject({ type: z.enum(TOKEN_TYPES).optional(), value: paramValue }),
      paramValue.transform((value) => ({ type: undefined, value })),
    ],
    'Give a text, or { type, value } with the type User or String.',
  ),
  MAX_TOKENS,
)
  .default({})
  .describe(
    'A value for each String token. A User token is each recipient, unless its value is the id or address of one user.',
  );

export const adminTags = text(2000)
  .overwrite((tags) =>
    tags
      .split(',')
      .map((tag) => tag.trim())
      .filter(Boolean)
      .join(','),
  )
  .describe('Comma-separated labels of your own.');

export const tagFilters = {
  adminTags: by.text.describe('Part of any tag.'),
  adminTagsAll: by.anyOf(text(200).trim()),
  excludeAdminTags: by.anyOf(text(200).trim()),
};
