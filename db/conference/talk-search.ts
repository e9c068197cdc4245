// Reading talks, each with all that belongs to it. What a viewer may not see is taken out where they are presented.
import { and, avg, count, eq, sql, type SQL } from 'drizzle-orm';
import type { Decision, TalkState } from '../../domain/conference/talk.js';
import type { Viewer } from '../../domain/conference/viewer.js';
import { notFound } from '../../domain/engine/problem.js';
import { isAnyOf } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { readLabelsOf } from './labels.js';
import { slots, tracks } from './schedule-tables.js';
import { isSpokenBy, readSpeakers } from './speakers.js';
import { conferences, ratings, talks, type TalkRow } from './tables.js';
import { findTalk } from './talks.js';
import { isJudgedBy, showsHeldDecisionTo, showsRatingsTo, showsSlotTo } from './visibility.js';

export type DetailedTalk = Awaited<ReturnType<typeof withDetails>>[number];

export async function withDetails(scope: Scope, rows: TalkRow[]) {
  const { db } = scope;
  const ids = rows.map(({ id }) => id);
  const [speakers, labels] = [await readSpeakers(scope, ids), await readLabelsOf(scope, ids)];
  const others = await db
    .select({
      id: talks.id,
      anonymousReview: conferences.anonymousReview,
      slot: { id: slots.id, trackId: slots.trackId, startsAt: slots.startsAt, endsAt: slots.endsAt },
      trackName: tracks.name,
      schedulePublished: conferences.schedulePublished,
      averageRating: avg(ratings.rating).mapWith((mean: string) => Math.round(Number(mean) * 100) / 100),
      ratingCount: count(ratings.id),
    })
    .from(talks)
    .innerJoin(conferences, eq(conferences.id, talks.conferenceId))
    .leftJoin(slots, eq(slots.talkId, talks.id))
    .leftJoin(tracks, eq(tracks.id, slots.trackId))
    .leftJoin(ratings, eq(ratings.talkId, talks.id))
    .where(isAnyOf(talks.id, ids))
    .groupBy(talks.id, conferences.id, slots.id, tracks.id);
  const byId = new Map(others.map((it) => [it.id, it]));
  return rows.flatMap((talk) => {
    const found = byId.get(talk.id);
    if (!found) return [];
    const { slot, trackName, ...rest } = found;
    const people = { speakers: speakers.get(talk.id) ?? [], labels: labels.get(talk.id) ?? [] };
    return { ...talk, ...rest, ...people, slot: slot && { ...slot, trackName: trackName ?? '' } };
  });
}

export async function getDetailedTalk(scope: Scope, id: string): Promise<DetailedTalk> {
  return theRow(await withDetails(scope, [(await findTalk(scope, id)) ?? notFound('talk')]));
}

export const AVERAGE_RATING = sql`coalesce((select avg(rating) from talk_ratings where talk_id = talks.id), 0)`;

const listingFor = (rating: SQL) => ({
  table: talks,
  key: talks.id,
  sortable: { submittedAt: talks.createdAt, updatedAt: talks.updatedAt, title: talks.title, rating },
});
export const talkListing = listingFor(AVERAGE_RATING);
type TalkPage = PageRequest<SortFieldOf<typeof talkListing>>;

export interface TalkFilters extends TimeFilters {
  conferenceId?: string;
  state?: TalkState[];
  labelId?: string[];
  trackId?: string[];
  title?: string;
  hasSlides?: boolean;
}

export function matching(query: TalkFilters): SQL | undefined {
  const { labelId, trackId } = query;
  return and(
    filter.equal(talks.conferenceId, query.conferenceId),
    filter.oneOf(talks.state, query.state),
    labelId && sql`talks.id in (select talk_id from talk_labels where label_id = any(${sql.param(labelId)}::uuid[]))`,
    trackId &&
      sql`talks.id in (select talk_id from schedule_slots where track_id = any(${sql.param(trackId)}::uuid[]))`,
    filter.containing(talks.title, query.title),
    filter.whether(sql`(${talks.slides} is not null)`, query.hasSlides),
    filter.times(talks, query),
  );
}

/** The filter by track would give away a schedule that is still a draft. */
const matchingFor = (viewer: Viewer, query: TalkFilters) => and(matching(query), query.trackId && showsSlotTo(viewer));

/** For a query on `talks`. Nobody has their own to rate. */
export const awaitsRatingBy = (viewer: Viewer) =>
  sql`(${talks.state} = 'submitted' and ${showsRatingsTo(viewer)}
    and not exists (select from talk_ratings mine where mine.talk_id = talks.id and mine.reviewer_id = ${viewer.id}))`;

async function readTalkPage(
  scope: Scope,
  viewer: Viewer,
  query: TalkPage & TalkFilters,
  conditions: (SQL | undefined)[],
) {
  // Where their own talk falls in the order would give its rating away.
  const listing = listingFor(sql`(case when ${showsRatingsTo(viewer)} then ${AVERAGE_RATING} else 0 end)`);
  const page = await readPage(scope, listing, query, [matchingFor(viewer, query), ...conditions]);
  return { ...page, items: await withDetails(scope, page.items) };
}

export function listOwnTalks(scope: Scope, viewer: Viewer, query: TalkPage & TalkFilters) {
  return readTalkPage(scope, viewer, query, [isSpokenBy(viewer.id)]);
}

export function listTalks(
  scope: Scope,
  viewer: Viewer,
  query: TalkPage & TalkFilters & { heldState?: Decision[]; toRate?: boolean },
) {
  return readTalkPage(scope, viewer, query, [
    isJudgedBy(scope, viewer),
    query.heldState && and(showsHeldDecisionTo(viewer), filter.oneOf(talks.heldState, query.heldState)),
    filter.whether(awaitsRatingBy(viewer), query.toRate),
  ]);
}

/** Oldest first. */
export async function readAllTalks(scope: Scope, which: SQL | undefined): Promise<DetailedTalk[]> {
  const rows = await scope.db
    .select()
    .from(talks)
    .where(and(eq(talks.accountId, scope.accountId), which))
    .orderBy(talks.createdAt, talks.id);
  return withDetails(scope, rows);
}

export function readJudgedTalks(scope: Scope, viewer: Viewer, query: TalkFilters): Promise<DetailedTalk[]> {
  return readAllTalks(scope, and(isJudgedBy(scope, viewer), matchingFor(viewer, query)));
}
