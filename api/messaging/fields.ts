import { z } from 'zod';
import { RESERVED_HEADERS, TOKEN_TYPES } from '../../domain/messaging/email-template.js';
import { boundedRecord, text } from '../http/fields.js';
import { by } from '../http/lists.js';

export const MAX_TOKENS = 100;
export const tokenName = z
  .string()
  .regex(/^[A-Za-z_][\w-]{0,99}$/, 'Start a token name with a letter, and go on with letters, digits, _ or -.');

const paramValue = z.union([text(100_000), z.number().transform(String), z.record(z.string(), z.unknown())]);

export const msgParams = boundedRecord(
  tokenName,
  z.union(
    [
      z
        .strictObject({ type: z.enum(TOKEN_TYPES).optional(), value: paramValue.optional() })
        .refine((given) => Object.keys(given).length > 0),
      paramValue
        .refine((value) => typeof value === 'string' || !('type' in value || 'value' in value))
        .transform((value) => ({ type: undefined, value })),
    ],
    `Give the value, or { type, value } with one of the types ${TOKEN_TYPES.join(', ')}.`,
  ),
  MAX_TOKENS,
)
  .default({})
  .describe(
    "By token. String: a text. User: one user's id, address or externalId, or else each recipient. MagicLink: { baseURL, returnTo, " +
      'expiry, privileges }. Dynamic: either a text or that. UnsubscribeUri: a URL. JwtQrCode: { payload, secret, options }.',
  );

const headerName = z
  .string()
  .regex(/^[A-Za-z][A-Za-z\d-]{0,59}$/, 'Name a header with letters, digits and dashes.')
  .refine((header) => !RESERVED_HEADERS.test(header), 'Callboard writes this header itself.');
export const customHeaders = boundedRecord(headerName, text(2000), 30);

/** Kept as it is written, since tokens may stand in it. */
export const webAddress = text(2000).refine(
  (url) => /^https?:\/\/[^\s/{}]+(\S| (?=[^{]*\}))*$/i.test(url) && URL.canParse(url),
  'Give a whole URL that starts with https:// or http://.',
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
