import { holds, type KeyScope } from '../identity/permissions.js';
import { isCustomEventType, isCustomPattern, matchesPattern } from './event-pattern.js';
import { ENTITY_EVENT_TYPES, entityTypeOf, EVENT_KINDS } from './event-types.js';

/** `held` is what somebody may do throughout the account. An event shows only to those who may read its subject. */
export function mayReadEvent(held: readonly KeyScope[], type: string): boolean {
  if (!holds(held, 'events:read') || entityTypeOf(type) === 'access') return false;
  const kind = EVENT_KINDS.get(type);
  return kind ? holds(held, kind.permission) : isCustomEventType(type);
}

/** Those of the catalogue. Custom events come on top, for all who hold `events:read`. */
export const readableTypes = (held: readonly KeyScope[]) =>
  ENTITY_EVENT_TYPES.filter((type) => mayReadEvent(held, type));

/** Whether any event that fits the pattern may be read. */
export function mayReadSome(held: readonly KeyScope[], pattern: string): boolean {
  if (pattern === '*' || isCustomPattern(pattern)) return holds(held, 'events:read');
  return readableTypes(held).some((type) => matchesPattern(pattern, type));
}
