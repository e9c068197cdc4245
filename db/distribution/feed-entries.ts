import { and, asc, desc, eq, inArray, ne, sql, type SQL } from 'drizzle-orm';
import { sunStatusAt, type DistributionDescription } from '../../domain/distribution/entry-distribution.js';
import { shortcomings, type Omission } from '../../domain/distribution/feeds/feed-needs.js';
import type { Feed } from '../../domain/distribution/feeds/feed.js';
import { notFound } from '../../domain/engine/problem.js';
import type { EntryDescription } from '../../domain/media/entry-description.js';
import { VISIBLE_STATUSES } from '../../domain/moderation/moderation-status.js';
import { ownRow } from '../columns.js';
import type { Scope } from '../database.js';
import { describeEntries, playable } from '../media/entry-descriptions.js';
import { entries } from '../media/tables.js';
import { feedConditions } from './feed-conditions.js';
import { distributionProfiles, entryDistributions } from './tables.js';

const BATCH = 1000;
/** How far down its order a feed looks for entries that have what it needs. */
const MAX_CANDIDATES = 50_000;
const SORTED_BY = { createdAt: entries.createdAt, updatedAt: entries.updatedAt, name: sql`lower(${entries.name})` };

function isCandidate(scope: Scope, feed: Feed): SQL | undefined {
  return and(eq(entries.accountId, feed.accountId), playable, ...Object.values(feedConditions(scope, feed)));
}

/** The playable entries that the feed selects, in its order, whether or not they have what its type needs. */
async function* candidates(scope: Scope, feed: Feed, publicUrl: string, firstBatch = BATCH) {
  const direction = feed.order.startsWith('-') ? desc : asc;
  const sorted = SORTED_BY[feed.order.replace('-', '') as keyof typeof SORTED_BY];
  for (let offset = 0, size = firstBatch; offset < MAX_CANDIDATES; offset += size, size = BATCH) {
    const rows = await scope.db
      .select()
      .from(entries)
      .where(isCandidate(scope, feed))
      .orderBy(direction(sorted), direction(entries.id))
      .limit(size)
      .offset(offset);
    yield* await describeEntries(scope, rows, publicUrl);
    if (rows.length < size) return;
  }
}

export async function listedEntries(scope: Scope, feed: Feed, publicUrl: string): Promise<EntryDescription[]> {
  // By id, since an entry that appears between two batches moves another into both.
  const listed = new Map<string, EntryDescription>();
  for await (const entry of candidates(scope, feed, publicUrl, feed.limit)) {
    if (shortcomings(feed, entry).length === 0) listed.set(entry.id, entry);
    if (listed.size === feed.limit) break;
  }
  return [...listed.values()];
}

export async function countCandidates(scope: Scope, feed: Feed, publicUrl: string) {
  let withoutFlavor = 0;
  for await (const entry of candidates(scope, feed, publicUrl)) {
    if (shortcomings(feed, entry).some(({ code }) => code === 'missingFlavor')) withoutFlavor += 1;
  }
  return { total: await scope.db.$count(entries, isCandidate(scope, feed)), withoutFlavor };
}

/** All that keeps one entry out of a feed, whatever the other entries are. */
export async function omissionsOf(scope: Scope, feed: Feed, entryId: string, publicUrl: string): Promise<Omission[]> {
  const [row] = await scope.db
    .select()
    .from(entries)
    .where(ownRow(scope, entries, entryId));
  if (!row || row.status === 'deleted') notFound('entry');
  const fails = async (condition: SQL) =>
    (await scope.db.$count(entries, and(eq(entries.id, entryId), condition))) === 0;
  const conditions = feedConditions(scope, feed);
  const checks: [boolean, Omission['code'], string][] = [
    [row.status !== 'ready', 'notReady', `The entry's status is ${row.status}.`],
    [
      !VISIBLE_STATUSES.includes(row.moderationStatus),
      'notApproved',
      `Its moderation status is ${row.moderationStatus}.`,
    ],
    [
      sunStatusAt(new Date(), { sunrise: row.startsAt, sunset: row.endsAt }) !== 'afterSunrise',
      'outsideEntryWindow',
      "It is before the entry's startsAt, or after its endsAt.",
    ],
    [await fails(conditions.notInFilter), 'notInFilter', "It does not match the feed's entryFilter."],
    [
      await fails(conditions.notDistributed),
      'notDistributed',
      'No distribution has put it into this feed, or it was removed. Submit one.',
    ],
    [
      await fails(conditions.outsideSunWindow),
      'outsideSunWindow',
      'Its distribution to this feed is before its sunrise, or after its sunset.',
    ],
  ];
  const described = row.status === 'ready' ? await describeEntries(scope, [row], publicUrl) : [];
  return [
    ...checks.flatMap(([failed, code, message]) => (failed ? { code, message } : [])),
    ...described.flatMap((entry) => shortcomings(feed, entry)),
  ];
}

/** The distributions of entries, by entry id, as a feed's stylesheet reads them. */
export async function distributionsOf({ db }: Scope, described: EntryDescription[]) {
  const byId = new Map(described.map((entry) => [entry.id, entry]));
  const rows = await db
    .select({
      row: entryDistributions,
      profileName: distributionProfiles.name,
      providerType: distributionProfiles.providerType,
    })
    .from(entryDistributions)
    .innerJoin(distributionProfiles, eq(distributionProfiles.id, entryDistributions.distributionProfileId))
    .where(and(inArray(entryDistributions.entryId, [...byId.keys()]), ne(entryDistributions.status, 'deleted')))
    .orderBy(entryDistributions.id);

  const found = new Map<string, DistributionDescription[]>(described.map(({ id }) => [id, []]));
  for (const { row, ...profile } of rows) {
    const { flavors = [], thumbnails = [] } = byId.get(row.entryId) ?? {};
    found.get(row.entryId)?.push({
      ...row,
      ...profile,
      profileId: row.distributionProfileId,
      sunStatus: sunStatusAt(new Date(), row),
      flavorAssetIds: row.flavorAssetIds ?? flavors.map(({ id }) => id),
      thumbAssetIds: row.thumbAssetIds ?? thumbnails.map(({ id }) => id),
    });
  }
  return found;
}
