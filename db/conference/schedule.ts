// Reading the schedule.
import { and, eq, getTableColumns, isNotNull, or, sql, type SQL } from 'drizzle-orm';
import type { Programme } from '../../domain/conference/programme.js';
import type { Reach } from '../../domain/conference/viewer.js';
import { addDays, instantOf } from '../../domain/engine/zoned-time.js';
import { isAnyOf } from '../columns.js';
import type { Scope } from '../database.js';
import { filter, readPage, type PageRequest } from '../pagination.js';
import { readLabelsOf } from './labels.js';
import { slots, talkFollowers, tracks } from './schedule-tables.js';
import { readSpeakers } from './speakers.js';
import { conferences, talks, type ConferenceRow } from './tables.js';
import { tracksOf } from './tracks.js';
import { isWithin } from './visibility.js';

export type DetailedSlot = Awaited<ReturnType<typeof readSlots>>[number];

const { id, guid, number, title, subtitle, shortSummary, topic, format, language, url, updatedAt } = talks;
const BRIEF = { id, guid, number, title, subtitle, shortSummary, topic, format, language, url, updatedAt };

async function readSlots(scope: Scope, which: SQL | undefined) {
  const rows = await scope.db
    .select({
      ...getTableColumns(slots),
      trackName: tracks.name,
      conferenceName: conferences.name,
      timeZone: conferences.timeZone,
      talk: BRIEF,
    })
    .from(slots)
    .innerJoin(tracks, eq(tracks.id, slots.trackId))
    .innerJoin(conferences, eq(conferences.id, slots.conferenceId))
    .leftJoin(talks, eq(talks.id, slots.talkId))
    .where(and(eq(slots.accountId, scope.accountId), which))
    .orderBy(slots.startsAt, slots.trackId, slots.id);
  const talkIds = rows.flatMap(({ talkId }) => talkId ?? []);
  const [speakers, labels] = await Promise.all([readSpeakers(scope, talkIds), readLabelsOf(scope, talkIds)]);
  // In place, since copying a thousand wide rows takes longer than reading them.
  const withRelated = <Talk extends { id: string }>(talk: Talk) =>
    Object.assign(talk, { speakers: speakers.get(talk.id) ?? [], labels: labels.get(talk.id) ?? [] });
  return rows.map((row) => Object.assign(row as Omit<typeof row, 'talk'>, { talk: row.talk && withRelated(row.talk) }));
}

/** A schedule that is not published is seen by its organizers alone. */
const isVisibleTo = (organizes: Reach) => sql`(${isWithin(slots.conferenceId, organizes)}
  or exists (select from conferences own where own.id = schedule_slots.conference_id and own.schedule_published))`;

export async function findSlot(scope: Scope, slotId: string, organizes: Reach): Promise<DetailedSlot | undefined> {
  return (await readSlots(scope, and(eq(slots.id, slotId), isVisibleTo(organizes))))[0];
}

export async function isPublished(scope: Scope, talkId: string): Promise<boolean> {
  return (
    (await scope.db.$count(
      slots,
      and(eq(slots.accountId, scope.accountId), eq(slots.talkId, talkId), isVisibleTo([])),
    )) > 0
  );
}

const hasTalk = (slot: DetailedSlot): slot is DetailedSlot & { talk: object } => slot.talk !== null;

export async function readSchedule(scope: Scope, conference: ConferenceRow, organizes: Reach) {
  const assigned = and(eq(slots.conferenceId, conference.id), isNotNull(slots.talkId), isVisibleTo(organizes));
  const [its, found] = await Promise.all([tracksOf(scope, conference.id), readSlots(scope, assigned)]);
  return { conference, tracks: its, slots: found.filter(hasTalk) };
}

/** With the long texts, which only the files have. */
export async function readProgramme(scope: Scope, conference: ConferenceRow, organizes: Reach): Promise<Programme> {
  const schedule = await readSchedule(scope, conference, organizes);
  const texts = await scope.db
    .select({ id, longDescription: talks.longDescription, links: talks.links })
    .from(talks)
    .where(
      isAnyOf(
        id,
        schedule.slots.map(({ talk }) => talk.id),
      ),
    );
  const byId = new Map(texts.map((it) => [it.id, it]));
  const withTexts = schedule.slots.map((slot) => ({
    ...slot,
    talk: { longDescription: null, links: [], ...slot.talk, ...byId.get(slot.talk.id) },
  }));
  return { ...schedule, slots: withTexts };
}

export const slotListing = { table: slots, key: slots.id, sortable: { startsAt: slots.startsAt } };

interface SlotFilters {
  conferenceId?: string;
  trackId?: string;
  date?: string;
  assigned?: boolean;
  followerId?: string;
}

export async function listSlots(scope: Scope, query: PageRequest<'startsAt'> & SlotFilters, organizes: Reach) {
  const { followerId } = query;
  const page = await readPage(scope, slotListing, query, [
    isVisibleTo(organizes),
    filter.equal(slots.conferenceId, query.conferenceId),
    filter.equal(slots.trackId, query.trackId),
    filter.whether(sql`(${slots.talkId} is not null)`, query.assigned),
    query.date === undefined ? undefined : await startsOn(scope, query.date),
    followerId === undefined
      ? undefined
      : sql`${slots.talkId} in (select talk_id from ${talkFollowers} where user_id = ${followerId})`,
  ]);
  const detailed = new Map(
    (
      await readSlots(
        scope,
        isAnyOf(
          slots.id,
          page.items.map((it) => it.id),
        ),
      )
    ).map((it) => [it.id, it]),
  );
  return { ...page, items: page.items.flatMap((it) => detailed.get(it.id) ?? []) };
}

/** The days are worked out here, since Postgres may know other zones than we do. */
async function startsOn({ db, accountId }: Scope, date: string): Promise<SQL> {
  const zones = await db
    .selectDistinct({ zone: conferences.timeZone })
    .from(conferences)
    .where(eq(conferences.accountId, accountId));
  const days = zones.map(({ zone }) => {
    const [from, to] = [date, addDays(date, 1)].map((day) => instantOf(`${day}T00:00`, zone).toISOString());
    return sql`(${slots.startsAt} >= ${from} and ${slots.startsAt} < ${to}
      and ${slots.conferenceId} in (select id from conferences where time_zone = ${zone} and account_id = ${accountId}))`;
  });
  return or(...days) ?? sql`false`;
}
