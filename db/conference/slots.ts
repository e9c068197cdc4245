// Changes to the schedule. Call each under the conference's lock.
import { eq } from 'drizzle-orm';
import type { Span } from '../../domain/conference/slot-times.js';
import { requireStateFor } from '../../domain/conference/talk.js';
import { notFound, Problem } from '../../domain/engine/problem.js';
import { ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { bookIfFree, bookSpeakersOf, freeSpeakersOf } from './bookings.js';
import { lockConference } from './conferences.js';
import { noteScheduleChanges } from './schedule-changes.js';
import { slots, type SlotRow } from './schedule-tables.js';
import type { ConferenceRow, TalkRow } from './tables.js';

type Placement = Span & { trackId: string };

export interface LockedSlot {
  slot: SlotRow;
  conference: ConferenceRow;
}

export async function lockSlot(scope: Scope, id: string): Promise<LockedSlot> {
  const read = async () =>
    (
      await scope.db
        .select()
        .from(slots)
        .where(ownRow(scope, slots, id))
    )[0] ?? notFound('slot');
  const conference = await lockConference(scope, (await read()).conferenceId);
  return { conference, slot: await read() };
}

export async function createSlot(scope: Scope, conferenceId: string, placement: Placement): Promise<string> {
  const values = { ...placement, accountId: scope.accountId, conferenceId, overlaps: true };
  const { id } = theRow(await scope.db.insert(slots).values(values).returning({ id: slots.id }));
  await bookIfFree(scope, id);
  await recordEvent(scope, 'slot.created', id, { conferenceId });
  return id;
}

export async function moveSlot(scope: Scope, { slot, conference }: LockedSlot, placement: Placement): Promise<void> {
  await scope.db
    .update(slots)
    .set({ ...placement, overlaps: true })
    .where(eq(slots.id, slot.id));
  await bookIfFree(scope, slot.id);
  await recordEvent(scope, 'slot.updated', slot.id, { conferenceId: conference.id, talkId: slot.talkId });
  if (slot.talkId) await noteScheduleChanges(scope, conference, slot.talkId);
}

export async function deleteSlot(scope: Scope, { slot, conference }: LockedSlot): Promise<void> {
  if (slot.talkId) await unassignTalk(scope, conference, slot.talkId);
  await scope.db.delete(slots).where(eq(slots.id, slot.id));
  await recordEvent(scope, 'slot.deleted', slot.id, { conferenceId: conference.id });
}

export async function assignTalk(scope: Scope, { slot, conference }: LockedSlot, talk: TalkRow): Promise<void> {
  if (slot.talkId === talk.id) return;
  requireStateFor('scheduled', talk.state);
  if (slot.talkId) throw new Problem('conflict', 'slotTaken', 'The slot has a talk. Unassign that first.');
  const [other] = await scope.db.select({ id: slots.id }).from(slots).where(eq(slots.talkId, talk.id));
  if (other) throw new Problem('conflict', 'alreadyScheduled', `The talk has the slot ${other.id}. Unassign it first.`);

  await scope.db.update(slots).set({ talkId: talk.id }).where(eq(slots.id, slot.id));
  await bookSpeakersOf(scope, talk.id);
  await recordEvent(scope, 'talk.assigned', talk.id, { conferenceId: conference.id, slotId: slot.id });
  await noteScheduleChanges(scope, conference, talk.id);
}

export async function unassignTalk(scope: Scope, conference: ConferenceRow, talkId: string): Promise<void> {
  const [slot] = await scope.db
    .update(slots)
    .set({ talkId: null })
    .where(eq(slots.talkId, talkId))
    .returning({ id: slots.id });
  if (!slot) return;
  await freeSpeakersOf(scope, [talkId]);
  await recordEvent(scope, 'talk.unassigned', talkId, { conferenceId: conference.id, slotId: slot.id });
  await noteScheduleChanges(scope, conference, talkId);
}
