// Keeps a room to one slot at a time, and a speaker to one room. Two constraints enforce it. The query here names what
// is in the way, and also sees the overlaps that an import let in.
import { eq, sql } from 'drizzle-orm';
import { codeOf, Problem } from '../../domain/engine/problem.js';
import { isAnyOf } from '../columns.js';
import { driverError, type Scope } from '../database.js';
import { slots } from './schedule-tables.js';

export type Clash = {
  slotId: string;
  otherSlotId: string;
  /** Null where it is the room that is taken. */
  personId: string | null;
  /** Of the speaker, or of the room. */
  name: string;
  title: string | null;
  otherTitle: string | null;
};

export function findClashes({ db }: Scope, slotIds: string[]): Promise<Clash[]> {
  return db.execute<Clash>(sql`
    with asked as materialized (select * from schedule_slots where id = any(${sql.param(slotIds)}::uuid[])),
    pairs as (
      select asked.*, other.id as other_id, null::uuid as person_id, tracks.name
      from asked join tracks on tracks.id = asked.track_id join schedule_slots other on other.track_id = asked.track_id
      where other.id <> asked.id and tstzrange(other.starts_at, other.ends_at) && tstzrange(asked.starts_at, asked.ends_at)
      union all
      select asked.*, other.id, speaker.person_id, coalesce(users.full_name, speaker.name, 'A speaker')
      from asked join talk_speakers speaker on speaker.talk_id = asked.talk_id
      join talk_speakers again on again.person_id = speaker.person_id and again.talk_id <> speaker.talk_id
      join schedule_slots other on other.talk_id = again.talk_id
      left join users on users.id = speaker.user_id
      where tstzrange(other.starts_at, other.ends_at) && tstzrange(asked.starts_at, asked.ends_at))
    select pairs.id as "slotId", other_id as "otherSlotId", person_id as "personId", name,
      (select title from talks where id = pairs.talk_id),
      (select title from talks join schedule_slots other on other.talk_id = talks.id where other.id = other_id) as "otherTitle"
    from pairs order by pairs.starts_at, pairs.id, person_id nulls first, other_id`);
}

function refusalOf({ personId, name, otherSlotId }: Clash): Problem {
  return personId
    ? new Problem('conflict', 'speakerBusy', `${name} speaks elsewhere at that time, in the slot ${otherSlotId}.`)
    : new Problem('conflict', 'slotsOverlap', `${name} is taken at that time, by the slot ${otherSlotId}.`);
}

/** Puts slots that were written with `overlaps` under the constraints. */
export async function book(scope: Scope, slotIds: string[]): Promise<void> {
  await scope.db.update(slots).set({ overlaps: false }).where(isAnyOf(slots.id, slotIds));
  await copyTimesToSpeakers(scope, slotIds);
}

/** Refuses a slot that is in another's way. */
export async function bookIfFree(scope: Scope, slotId: string): Promise<void> {
  const [clash] = await findClashes(scope, [slotId]);
  if (clash) throw refusalOf(clash);
  await book(scope, [slotId]);
}

/** After a talk has got its slot, or the one new speaker. */
export async function bookSpeakersOf(scope: Scope, talkId: string, newcomerId?: string): Promise<void> {
  const [slot] = await scope.db.select({ id: slots.id }).from(slots).where(eq(slots.talkId, talkId));
  if (!slot) return;
  const clash = (await findClashes(scope, [slot.id])).find(
    ({ personId }) => personId && personId === (newcomerId ?? personId),
  );
  if (clash) throw refusalOf(clash);
  await copyTimesToSpeakers(scope, [slot.id]);
}

export async function freeSpeakersOf({ db }: Scope, talkIds: string[]): Promise<void> {
  await db.execute(sql`
    update talk_speakers set starts_at = null, ends_at = null where talk_id = any(${sql.param(talkIds)}::uuid[])`);
}

async function copyTimesToSpeakers({ db }: Scope, slotIds: string[]): Promise<void> {
  const copy = sql`
    update talk_speakers speaker set starts_at = slot.starts_at, ends_at = slot.ends_at from schedule_slots slot
    where slot.id = any(${sql.param(slotIds)}::uuid[]) and slot.talk_id = speaker.talk_id and not slot.overlaps_another`;
  await db.execute(copy).catch((error: unknown) => {
    // Each conference has a lock of its own, so only the constraint can settle a race between two.
    if (!['23P01', '40P01'].includes(codeOf(driverError(error)) ?? '')) throw error;
    throw new Problem('conflict', 'speakerBusy', 'A speaker has just been given that time in another conference.');
  });
}
