// Figures over the talks that a viewer judges. Their own talks' ratings count in none.
import { and, desc, sql, type SQL } from 'drizzle-orm';
import { TALK_STATES, type Decision, type TalkState } from '../../domain/conference/talk.js';
import type { Viewer } from '../../domain/conference/viewer.js';
import { theRow, type Scope } from '../database.js';
import { filter } from '../pagination.js';
import { slots } from './schedule-tables.js';
import { talks } from './tables.js';
import { awaitsRatingBy, withDetails } from './talk-search.js';
import { isJudgedBy, isWithin, showsHeldDecisionTo, showsRatingsTo } from './visibility.js';

const TOP = 10;

const listOf = (query: SQL) => sql`(select coalesce(json_agg(listed), '[]') from (${query}) listed)`;
const countsBy = (column: SQL, source: SQL) =>
  sql`(select coalesce(json_object_agg(value, total), '{}') from (select ${column} as value, count(*) as total from ${source} group by 1) counted where value is not null)`;

type RatingStatistics = {
  totalRatings: number;
  totalTalksRated: number;
  averageRating: number | null;
  unratedCount: number;
  toRateCount: number;
  distribution: Record<string, number>;
  topRatedTalks: { id: string; title: string; averageRating: number; ratingCount: number }[];
  reviewers: { id: string; fullName: string | null; ratingCount: number }[];
};

export async function readRatingStatistics(scope: Scope, viewer: Viewer, conferenceId: string | undefined) {
  const ratable = and(isJudgedBy(scope, viewer, conferenceId), showsRatingsTo(viewer));
  const found = theRow(
    await scope.db.execute<RatingStatistics>(sql`
      with seen as (select talks.id, talks.title, talks.state, ${awaitsRatingBy(viewer)} as to_rate from talks where ${ratable}),
      given as (select talk_ratings.*, seen.title from talk_ratings join seen on seen.id = talk_id)
      select count(*)::int as "totalRatings", count(distinct talk_id)::int as "totalTalksRated",
        round(avg(rating), 2)::float as "averageRating",
        (select count(*)::int from seen where state <> 'withdrawn' and id not in (select talk_id from given)) as "unratedCount",
        (select count(*)::int from seen where to_rate) as "toRateCount",
        ${countsBy(sql`rating`, sql`given`)} as distribution,
        ${listOf(sql`
          select talk_id as id, title, round(avg(rating), 2) as "averageRating", count(*) as "ratingCount"
          from given group by talk_id, title order by 3 desc, 4 desc, 1 limit ${TOP}`)} as "topRatedTalks",
        ${listOf(sql`
          select reviewer_id as id, full_name as "fullName", count(*) as "ratingCount"
          from given left join users on users.id = reviewer_id group by 1, 2 order by 3 desc, 1`)} as reviewers
      from given`),
  );
  return { ...found, distribution: { 1: 0, 2: 0, 3: 0, 4: 0, 5: 0, ...found.distribution } };
}

type Overview = {
  states: Partial<Record<TalkState, number>>;
  held: Partial<Record<Decision, number>>;
  speakers: { total: number; withSubmissions: number; respondedToAcceptance: number };
  schedule: { totalSlots: number; assignedSlots: number; unassignedSlots: number };
  labelCount: number;
  mostUsed: { id: string; name: string; usageCount: number }[];
};

export async function readOverview(scope: Scope, viewer: Viewer, conferenceId: string | undefined) {
  const { db, accountId } = scope;
  const judged = isJudgedBy(scope, viewer, conferenceId);
  const theirSlots = and(
    isWithin(slots.conferenceId, viewer.organizes),
    filter.equal(slots.conferenceId, conferenceId),
  );
  const { states, held, labelCount, mostUsed, ...rest } = theRow(
    await db.execute<Overview>(sql`
      with seen as (
        select id, state, import_key, responded_at, case when ${showsHeldDecisionTo(viewer)} then held_state end as held
        from talks where ${judged})
      select ${countsBy(sql`state`, sql`seen`)} as states, ${countsBy(sql`held`, sql`seen`)} as held,
        (select json_build_object(
            'total', count(distinct person_id),
            'withSubmissions', count(distinct person_id) filter (where import_key is null),
            'respondedToAcceptance', count(distinct person_id) filter (where responded_at is not null))
          from talk_speakers join seen on seen.id = talk_id) as speakers,
        (select json_build_object(
            'totalSlots', count(*), 'assignedSlots', count(talk_id), 'unassignedSlots', count(*) - count(talk_id))
          from schedule_slots where account_id = ${accountId} and ${theirSlots}) as schedule,
        (select count(*)::int from labels where account_id = ${accountId}) as "labelCount",
        ${listOf(sql`
          select labels.id, name, count(*) as "usageCount"
          from talk_labels join seen on seen.id = talk_id join labels on labels.id = label_id
          group by labels.id order by 3 desc, name limit ${TOP}`)} as "mostUsed"`),
  );
  const byState = Object.fromEntries(TALK_STATES.map((state) => [state, states[state] ?? 0])) as Record<
    TalkState,
    number
  >;
  const recent = await db.select().from(talks).where(judged).orderBy(desc(talks.createdAt), desc(talks.id)).limit(TOP);
  return {
    ...rest,
    talks: { ...byState, total: Object.values(byState).reduce((sum, count) => sum + count) },
    heldDecisions: { pending: 0, waitingList: 0, rejected: 0, ...held },
    labels: { total: labelCount, mostUsed },
    recent: await withDetails(scope, recent),
  };
}
