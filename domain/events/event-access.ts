import { holds, type KeyScope } from '../identity/permissions.js';

export function mayReadEvent(held: readonly KeyScope[], type: string): boolean {
  return holds(held, 'events:read') && !type.startsWith('access.');
}
