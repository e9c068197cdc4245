import { and, eq, exists, gte, inArray, isNotNull, lte, ne, notInArray, or, sql, type SQL } from 'drizzle-orm';
import type { PgColumn } from 'drizzle-orm/pg-core';
import type { EntryStatus, MediaType } from '../../domain/media/entry.js';
import { QUEUED_STATUSES, VISIBLE_STATUSES, type ModerationStatus } from '../../domain/moderation/moderation-status.js';
import { ownRow } from '../columns.js';
import type { Scope } from '../database.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { hasFullName, isWithin } from './categories.js';
import { playable } from './entry-descriptions.js';
import { ownerIsKnownAs } from './entry-owners.js';
import { assets, categories, categoryEntries, entries } from './tables.js';

export const entryListing = {
  table: entries,
  key: entries.id,
  sortable: {
    createdAt: entries.createdAt,
    updatedAt: entries.updatedAt,
    name: sql`lower(${entries.name})`,
    duration: sql`coalesce(${entries.duration}, 0)`,
    moderationCount: entries.moderationCount,
  },
};
type EntryPage = PageRequest<SortFieldOf<typeof entryListing>>;

export interface EntryFilters extends TimeFilters {
  id?: string[];
  idNot?: string[];
  name?: string;
  nameContains?: string;
  search?: string;
  tag?: string[];
  allTags?: string[];
  metadata?: string[];
  ownerId?: string;
  ownerName?: string[];
  referenceId?: string[];
  categoryId?: number[];
  allCategoryIds?: number[];
  categoryName?: string[];
  withinCategoryId?: number[];
  mediaType?: MediaType[];
  status?: EntryStatus[];
  moderationStatus?: ModerationStatus[];
  moderationStatusNot?: ModerationStatus[];
  hasCaptions?: boolean;
  durationFrom?: number;
  durationTo?: number;
}

/** Staff see every entry. Anyone else sees those that are playable, and their own. */
export type Onlooker = 'staff' | { userId?: string; userName?: string; keyId?: string };

function ownedBy({ userId, userName, keyId }: Exclude<Onlooker, 'staff'>): SQL {
  if (keyId !== undefined) return eq(entries.createdByKeyId, keyId);
  return or(filter.equal(entries.ownerId, userId), filter.equal(entries.ownerName, userName)) ?? sql`false`;
}

function seenBy(onlooker: Onlooker): SQL | undefined {
  return onlooker === 'staff' ? undefined : or(playable, ownedBy(onlooker));
}

/** For what belongs to entries. Viewers see what `isShown` of playable entries, and all of their own. */
export function partSeenBy({ db, accountId }: Scope, onlooker: Onlooker, entryId: PgColumn, isShown: SQL) {
  if (onlooker === 'staff') return undefined;
  const ofEntries = (which: SQL | undefined) =>
    inArray(
      entryId,
      db
        .select({ id: entries.id })
        .from(entries)
        .where(and(eq(entries.accountId, accountId), which)),
    );
  return or(and(isShown, ofEntries(playable)), ofEntries(ownedBy(onlooker)));
}

export function listEntries(scope: Scope, query: EntryPage & EntryFilters, onlooker: Onlooker) {
  const isByModeration = query.moderationStatus ?? query.moderationStatusNot;
  const isByDeletion = query.status?.includes('deleted') || query.moderationStatus?.includes('deleted');
  return readPage(scope, entryListing, query, [
    seenBy(onlooker),
    // Or anyone could find out whether an address has an entry here.
    query.ownerName && onlooker !== 'staff' ? ownedBy(onlooker) : undefined,
    isByDeletion ? undefined : ne(entries.status, 'deleted'),
    isByModeration || isByDeletion ? undefined : inArray(entries.moderationStatus, [...VISIBLE_STATUSES]),
    ...conditionsOf(scope, query),
  ]);
}

/** Entries that are ready and wait for a decision: pending, flagged, or rejected and appealed. */
export function listModerationQueue(scope: Scope, query: EntryPage & EntryFilters & { appealed?: boolean }) {
  return readPage(scope, entryListing, query, [
    eq(entries.status, 'ready'),
    or(inArray(entries.moderationStatus, [...QUEUED_STATUSES]), isNotNull(entries.appealedAt)),
    filter.whether(isNotNull(entries.appealedAt), query.appealed),
    ...conditionsOf(scope, query),
  ]);
}

export async function entryMatches(scope: Scope, id: string, filters: EntryFilters): Promise<boolean> {
  return (await scope.db.$count(entries, and(ownRow(scope, entries, id), ...conditionsOf(scope, filters)))) > 0;
}

export const hasTag = (tag: string) =>
  sql`exists (select from unnest(${entries.tags}) tag where lower(tag) = lower(${tag}))`;

function hasMetadata(pair: string): SQL {
  const [key = '', value = ''] = pair.split(/:(.*)/s);
  return sql`(${entries.metadata} ->> ${key}::text = ${value} or ${entries.metadata} -> ${key}::text ? ${value}::text)`;
}

const searchable = sql`concat_ws(' ', ${entries.name}, ${entries.description}, array_to_string(${entries.tags}, ' '), ${entries.referenceId})`;

export function conditionsOf(scope: Scope, query: EntryFilters): (SQL | undefined)[] {
  const { db, accountId } = scope;
  const isActiveIn = (which: SQL | undefined) =>
    inArray(
      entries.id,
      db
        .select({ id: categoryEntries.entryId })
        .from(categoryEntries)
        .innerJoin(categories, eq(categories.id, categoryEntries.categoryId))
        .where(and(eq(categories.accountId, accountId), which, eq(categoryEntries.status, 'active'))),
    );
  const captions = db
    .select()
    .from(assets)
    .where(and(eq(assets.entryId, entries.id), eq(assets.kind, 'caption'), eq(assets.status, 'ready')));
  return [
    filter.oneOf(entries.id, query.id),
    query.idNot && notInArray(entries.id, query.idNot),
    query.name === undefined ? undefined : sql`lower(${entries.name}) = lower(${query.name})`,
    filter.containing(entries.name, query.nameContains),
    ...(query.search?.split(/\s+/) ?? []).map((word) => filter.containing(searchable, word)),
    or(...(query.tag ?? []).map(hasTag)),
    ...(query.allTags ?? []).map(hasTag),
    ...(query.metadata ?? []).map(hasMetadata),
    filter.equal(entries.ownerId, query.ownerId),
    query.ownerName && ownerIsKnownAs(scope, query.ownerName),
    filter.oneOf(entries.referenceId, query.referenceId),
    query.categoryId && isActiveIn(inArray(categories.id, query.categoryId)),
    ...(query.allCategoryIds ?? []).map((id) => isActiveIn(eq(categories.id, id))),
    query.categoryName && isActiveIn(or(...query.categoryName.map(hasFullName))),
    query.withinCategoryId && isActiveIn(isWithin(query.withinCategoryId)),
    filter.oneOf(entries.mediaType, query.mediaType),
    filter.oneOf(entries.status, query.status),
    filter.oneOf(entries.moderationStatus, query.moderationStatus),
    query.moderationStatusNot && notInArray(entries.moderationStatus, query.moderationStatusNot),
    filter.whether(exists(captions), query.hasCaptions),
    query.durationFrom === undefined ? undefined : gte(entries.duration, query.durationFrom),
    query.durationTo === undefined ? undefined : lte(entries.duration, query.durationTo),
    filter.times(entries, query),
  ];
}
