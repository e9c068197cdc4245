import type { EventType } from '../events/event-types.js';
import type { AssetKind } from '../media/asset.js';
import type { MediaType } from '../media/entry.js';
import type { ModerationStatus } from './moderation-status.js';

export const TRIGGERS = [
  'entryReady',
  'entryUpdated',
  'assetReady',
  'categoryEntryPending',
  'categoryEntryActive',
] as const;
export type Trigger = (typeof TRIGGERS)[number];

export const TRIGGER_OF_EVENT: Partial<Record<EventType, Trigger>> = {
  'entry.ready': 'entryReady',
  'entry.updated': 'entryUpdated',
  'entry.assetUpdated': 'entryUpdated',
  'entry.assetReady': 'assetReady',
  'entry.pendingInCategory': 'categoryEntryPending',
  'entry.activatedInCategory': 'categoryEntryActive',
};

/** All must hold. They have the names and meanings of the entry list's filters, but for the last two. */
interface Conditions {
  search?: string;
  tag?: string[];
  allTags?: string[];
  metadata?: string[];
  ownerId?: string;
  referenceId?: string;
  mediaType?: MediaType[];
  moderationStatus?: ModerationStatus[];
  hasCaptions?: boolean;
  durationFrom?: number;
  durationTo?: number;
  /** The category of the event, or else one in which the entry is pending or active. */
  categoryId?: number[];
  /** Narrows `assetReady`, and no other trigger. */
  assetKind?: AssetKind[];
}

export interface AutomationRule {
  on: Trigger[];
  conditions: Conditions;
  /** A task is ordered for each. */
  catalogItemIds: number[];
  /** Where the result decides, besides the category of the event. */
  categoryIds: number[];
}
