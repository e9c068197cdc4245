import type { EventType } from './event-types.js';

/** Which areas act on which events of others. Each is told once, in the order of the entity's events. */
const REACTIONS = {
  moderation: [
    'entry.pendingModeration',
    'entry.updated',
    'entry.ready',
    'entry.failed',
    'entry.deleted',
    'entry.assetReady',
    'entry.assetUpdated',
    'entry.pendingInCategory',
    'entry.activatedInCategory',
  ],
  distribution: [
    'entry.updated',
    'entry.ready',
    'entry.failed',
    'entry.deleted',
    'entry.approved',
    'entry.pendingModeration',
    'entry.rejected',
    'entry.assetReady',
    'entry.assetFailed',
    'entry.assetUpdated',
    'entry.assetRemoved',
    'entry.activatedInCategory',
    'entry.rejectedInCategory',
    'entry.removedFromCategory',
  ],
} as const satisfies Record<string, EventType[]>;

export type ReactingArea = keyof typeof REACTIONS;
export const REACTING_AREAS = Object.keys(REACTIONS) as [ReactingArea, ...ReactingArea[]];

export function areasReactingTo(type: string): ReactingArea[] {
  return REACTING_AREAS.filter((area) => (REACTIONS[area] as string[]).includes(type));
}
