/** What happened to whom. The part before the dot is the type of the entity. */
export const ENTITY_EVENT_TYPES = [
  'account.created',
  'account.updated',
  'apiKey.created',
  'apiKey.revoked',
  'app.created',
  'app.updated',
  'app.deleted',
  'user.created',
  'user.updated',
  'user.deleted',
  'user.optedOut',
  'user.optedIn',
  'group.created',
  'group.updated',
  'group.deleted',
  'group.membersAdded',
  'group.memberRemoved',
  'import.created',
  'import.started',
  'import.completed',
  'import.failed',
  'import.canceled',
  'emailTemplate.created',
  'emailTemplate.updated',
  'emailTemplate.deleted',
  'bulkMessage.created',
  'bulkMessage.started',
  'bulkMessage.audienceFrozen',
  'bulkMessage.paused',
  'bulkMessage.resumed',
  'bulkMessage.held',
  'bulkMessage.holdLifted',
  'bulkMessage.retried',
  'bulkMessage.completed',
  'bulkMessage.failed',
  'bulkMessage.canceled',
] as const;

/** Refused requests. They appear in the audit log alone. */
export const ACCESS_EVENT_TYPES = ['access.unauthenticated', 'access.forbidden', 'access.rateLimited'] as const;

export const EVENT_TYPES = [...ENTITY_EVENT_TYPES, ...ACCESS_EVENT_TYPES] as const;
export type EventType = (typeof EVENT_TYPES)[number];

export function entityTypeOf(type: EventType): string {
  return type.slice(0, type.indexOf('.'));
}
