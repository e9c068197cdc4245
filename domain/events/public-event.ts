/** An event as the API lists it, as webhooks send it and as automations see it. Who acted is for the audit log. */
export interface PublicEvent {
  id: number;
  position: number;
  type: string;
  entityType: string;
  entityId: string | null;
  data: Record<string, unknown>;
  createdAt: string;
}

export function publicEvent(stored: Omit<PublicEvent, 'createdAt'> & { createdAt: Date }): PublicEvent {
  const { id, position, type, entityType, entityId, data, createdAt } = stored;
  return { id, position, type, entityType, entityId, data, createdAt: createdAt.toISOString() };
}
