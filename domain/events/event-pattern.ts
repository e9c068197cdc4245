import { z } from 'zod';
import { ENTITY_EVENT_TYPES, EVENT_KINDS, type CustomEventType } from './event-types.js';

const MAX_LENGTH = 200;
const CUSTOM_TYPE = /^custom(\.[\w-]+)+$/;
const CUSTOM_FAMILY = /^custom(\.[\w-]+)*\.\*$/;

export const isCustomEventType = (type: string): type is CustomEventType => CUSTOM_TYPE.test(type);

/** What the types of a pattern begin with. Nothing if it names one type. */
export const prefixOf = (pattern: string) =>
  pattern === '*' || pattern.endsWith('.*') ? pattern.slice(0, -1) : undefined;

export function matchesPattern(pattern: string, type: string): boolean {
  const prefix = prefixOf(pattern);
  return prefix === undefined ? pattern === type : type.startsWith(prefix);
}

export const matchesAny = (patterns: readonly string[], type: string) =>
  patterns.some((pattern) => matchesPattern(pattern, type));

export const isCustomPattern = (pattern: string) => CUSTOM_TYPE.test(pattern) || CUSTOM_FAMILY.test(pattern);

/** A pattern that could never match is a typing error, which would otherwise show only as silence. */
export const isEventPattern = (pattern: string) =>
  isCustomPattern(pattern) || ENTITY_EVENT_TYPES.some((type) => matchesPattern(pattern, type));

export const eventPattern = z
  .string()
  .max(MAX_LENGTH)
  .refine(
    isEventPattern,
    'No event fits this. Give a type from GET /event-types or a custom one, a family such as entry.*, or *.',
  )
  .describe('A type such as entry.ready, a family such as entry.* or custom.order.*, or * for all.');

export const customEventType = z
  .string()
  .max(MAX_LENGTH)
  .regex(CUSTOM_TYPE, 'Give custom. and a name of letters, digits, _ and -, with dots between its parts.');

/** The fields that `data` can have in events of these patterns. Nothing if custom ones fit, which can have any. */
export function dataFieldsOf(patterns: readonly string[]): string[] | undefined {
  if (patterns.some((pattern) => pattern === '*' || isCustomPattern(pattern))) return undefined;
  const kinds = [...EVENT_KINDS].filter(([type]) => matchesAny(patterns, type));
  return [...new Set(kinds.flatMap(([, { data }]) => Object.keys(data.shape)))];
}
