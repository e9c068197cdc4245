export const ACTOR_TYPES = [
  'apiKey',
  'user',
  'kalturaSession',
  'operator',
  'workflow',
  'automation',
  'system',
  'anonymous',
] as const;

/** Who caused a change. An `operator` acted through Temporal, which does not tell us their name. */
export interface Actor {
  type: (typeof ACTOR_TYPES)[number];
  /** Of an `automation`, the id of its run. */
  id?: string;
  /** How many automations led to this, the acting one included. */
  depth?: number;
  /** The OAuth client through which a user acted. */
  clientId?: string;
  ip?: string;
  correlationId?: string;
}
