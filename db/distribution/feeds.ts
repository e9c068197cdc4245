import { and, eq, inArray, ne, sql } from 'drizzle-orm';
import { checkFeed } from '../../domain/distribution/feeds/feed-needs.js';
import { feedUrl, type EntryFilter, type FeedSettings, type ServedFeed } from '../../domain/distribution/feeds/feed.js';
import { invalidField, notFound, Problem } from '../../domain/engine/problem.js';
import { ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { categories } from '../media/tables.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { feeds } from './feed-tables.js';
import { distributionProfiles } from './tables.js';

export type FeedRow = typeof feeds.$inferSelect;

export const profileFeeds = (feedId: string) => sql`${distributionProfiles.settings}->>'feedId' = ${feedId}`;

export async function createFeed(scope: Scope, settings: FeedSettings): Promise<FeedRow> {
  checkFeed(settings);
  await requireCategories(scope, settings.entryFilter);
  const values = { ...settings, accountId: scope.accountId };
  const feed = theRow(await scope.db.insert(feeds).values(values).returning());
  await recordEvent(scope, 'feed.created', feed.id);
  return feed;
}

export async function findFeed(scope: Scope, id: string): Promise<FeedRow | undefined> {
  const [feed] = await scope.db
    .select()
    .from(feeds)
    .where(ownRow(scope, feeds, id));
  return feed;
}

export async function findServedFeed(scope: Scope, id: string, publicUrl: string): Promise<ServedFeed | undefined> {
  const feed = await findFeed(scope, id);
  return feed && { ...feed, url: feedUrl(publicUrl, feed) };
}

export async function updateFeed(scope: Scope, id: string, changes: Partial<FeedSettings>): Promise<FeedRow> {
  const [feed] = await scope.db
    .update(feeds)
    .set({ ...changes, updatedAt: new Date() })
    .where(ownRow(scope, feeds, id))
    .returning();
  if (!feed) notFound('feed');
  // A refusal here rolls the update back.
  checkFeed(feed);
  await requireCategories(scope, changes.entryFilter);
  await recordUpdate(scope, 'feed.updated', id, changes);
  return feed;
}

export async function deleteFeed(scope: Scope, id: string): Promise<void> {
  const [feed] = await scope.db
    .delete(feeds)
    .where(ownRow(scope, feeds, id))
    .returning({ id: feeds.id });
  if (!feed) notFound('feed');
  const [profile] = await scope.db
    .select({ id: distributionProfiles.id })
    .from(distributionProfiles)
    .where(
      and(
        eq(distributionProfiles.accountId, scope.accountId),
        ne(distributionProfiles.status, 'deleted'),
        profileFeeds(id),
      ),
    )
    .limit(1);
  if (profile) {
    throw new Problem(
      'conflict',
      'feedInUse',
      `Distribution profile ${profile.id} sends to this feed. Delete that first.`,
    );
  }
  await recordEvent(scope, 'feed.deleted', id);
}

const CATEGORY_PARTS = ['categoryIds', 'directCategoryIds', 'allCategoryIds'] as const;

async function requireCategories(scope: Scope, wanted: EntryFilter = {}): Promise<void> {
  const ids = CATEGORY_PARTS.flatMap((part) => wanted[part] ?? []);
  if (ids.length === 0) return;
  const known = await scope.db
    .select({ id: categories.id })
    .from(categories)
    .where(and(eq(categories.accountId, scope.accountId), inArray(categories.id, ids)));
  for (const part of CATEGORY_PARTS) {
    const unknown = wanted[part]?.find((id) => known.every((category) => category.id !== id));
    if (unknown) throw invalidField(`entryFilter.${part}`, 'unknownCategory', `There is no category ${unknown}.`);
  }
}

export const feedListing = {
  table: feeds,
  key: feeds.id,
  sortable: { createdAt: feeds.createdAt, updatedAt: feeds.updatedAt, name: feeds.name },
};

interface FeedFilters extends TimeFilters {
  name?: string;
  type?: string[];
  source?: string[];
}

export function listFeeds(scope: Scope, query: PageRequest<SortFieldOf<typeof feedListing>> & FeedFilters) {
  return readPage(scope, feedListing, query, [
    filter.containing(feeds.name, query.name),
    filter.oneOf(feeds.type, query.type),
    filter.oneOf(feeds.source, query.source),
    filter.times(feeds, query),
  ]);
}
