import { and, eq, ne, not, sql, type SQL } from 'drizzle-orm';
import type { EntryFilter, Feed } from '../../domain/distribution/feeds/feed.js';
import type { Scope } from '../database.js';
import { conditionsOf, hasTag } from '../media/entry-search.js';
import { entries } from '../media/tables.js';
import { filter } from '../pagination.js';
import { profileFeeds } from './feeds.js';
import { distributionProfiles, entryDistributions } from './tables.js';

const TRUE = sql`true`;

/** Conditions on a row of `entries`, each under the name of the omission that it is when it fails. */
export function feedConditions(scope: Scope, feed: Feed) {
  const { remoteId, status, sunrise, sunset } = entryDistributions;
  const isIn = sql`${remoteId} is not null`;
  const isSent = feed.source === 'distributions' ? isIn : TRUE;
  const isDaytime = sql`coalesce(${sunrise} <= now(), true) and coalesce(${sunset} > now(), true)`;
  const distributed = hasDistribution(feed, isSent);
  const isTakenOut = sql`${hasDistribution(feed, eq(status, 'removed'))} and not ${hasDistribution(feed, isIn)}`;
  return {
    notInFilter: matches(scope, feed.entryFilter) ?? TRUE,
    notDistributed: feed.source === 'distributions' ? distributed : sql`not (${isTakenOut})`,
    outsideSunWindow: sql`(not ${distributed} or ${hasDistribution(feed, isSent, isDaytime)})`,
  };
}

function hasDistribution(feed: Feed, ...conditions: SQL[]): SQL {
  const where = and(
    eq(entryDistributions.entryId, entries.id),
    ne(entryDistributions.status, 'deleted'),
    profileFeeds(feed.id),
    ...conditions,
  );
  const join = eq(distributionProfiles.id, entryDistributions.distributionProfileId);
  return sql`exists (select from ${entryDistributions} join ${distributionProfiles} on ${join} where ${where})`;
}

/** Through the list of entries, so that a feed holds what the same search shows. */
function matches(scope: Scope, wanted: EntryFilter): SQL | undefined {
  const time = (given: string | undefined) => (given === undefined ? undefined : new Date(given));
  return and(
    ...conditionsOf(scope, {
      id: wanted.ids,
      idNot: wanted.withoutIds,
      referenceId: wanted.referenceIds,
      name: wanted.name,
      nameContains: wanted.nameContains,
      search: wanted.text,
      tag: wanted.tags,
      allTags: wanted.allTags,
      withinCategoryId: wanted.categoryIds,
      categoryId: wanted.directCategoryIds,
      allCategoryIds: wanted.allCategoryIds,
      categoryName: wanted.categoryNames,
      ownerName: wanted.ownerNames,
      mediaType: wanted.mediaTypes,
      durationFrom: wanted.durationFrom,
      durationTo: wanted.durationTo,
      createdFrom: time(wanted.createdFrom),
      createdTo: time(wanted.createdTo),
      updatedFrom: time(wanted.updatedFrom),
      updatedTo: time(wanted.updatedTo),
    }),
    filter.oneOf(entries.ownerId, wanted.ownerIds),
    ...(wanted.withoutTags ?? []).map((tag) => not(hasTag(tag))),
    // A list contains each of its values, and any other value contains itself.
    ...Object.entries(wanted.metadata ?? {}).map(
      ([key, value]) => sql`${entries.metadata} -> ${key}::text @> ${JSON.stringify(value)}::text::jsonb`,
    ),
    wanted.maxAgeDays ? sql`${entries.createdAt} > now() - make_interval(days => ${wanted.maxAgeDays})` : undefined,
  );
}
