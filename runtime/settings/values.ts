import { resolve } from 'node:path';
import { z } from 'zod';

/** Gives a variable its row in the manual. `whenUnset` is for a default that the schema cannot state. */
export function setting<Schema extends z.ZodType>(schema: Schema, meaning: string, whenUnset?: string): Schema {
  return schema.meta({ description: meaning, whenUnset });
}

export function whole(min: number, max: number) {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.string().regex(/^\d+$/, error).transform(Number).pipe(z.number({ error }).min(min, error).max(max, error));
}

export function decimal(min: number, max: number) {
  const error = `must be a number from ${min} to ${max}`;
  return z.string().transform(Number).pipe(z.number(error).min(min, error).max(max, error));
}

export const urlOf = (protocol: RegExp, example: string) =>
  z.url({ protocol, hostname: /./, error: `must be a URL like ${example}` });

export const webUrl = urlOf(/^https?$/, 'https://example.com').transform((url) => url.replace(/\/+$/, ''));
export const port = whole(1, 65_535);
export const ownAddress = z.union(
  [z.ipv4(), z.ipv6(), z.literal('localhost')],
  'must be an IP address of this machine',
);
export const onOff = z.stringbool({ error: 'must be on or off' });
export const path = z.string().transform((given) => resolve(given));
export const list = z.string().transform((text) => text.split(',').map((item) => item.trim()));
export const apiKey = z.string().regex(/^[!-~]+$/, 'must be the key alone, with no spaces');
