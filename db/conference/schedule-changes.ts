// Collects the edits of a published talk's place, and announces what has come of them.
import { and, eq, inArray, isNotNull, lt, sql } from 'drizzle-orm';
import {
  announcementTime,
  areAllPast,
  changeBetween,
  isSamePlace,
  type Place,
} from '../../domain/conference/schedule-change.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { scheduleChangeContract } from '../../workflows/conference/schedule-change.contract.js';
import { signalCommand } from '../../workflows/engine/workflow.contract.js';
import { insertAll } from '../columns.js';
import type { Queryable, Scope } from '../database.js';
import { enqueue } from '../engine/outbox.js';
import { recordEvent } from '../events/event-log.js';
import { postScheduleChange } from '../inbox/sending.js';
import { filter } from '../pagination.js';
import { followersOf } from './followers.js';
import { publishedPlaces, slots, tracks } from './schedule-tables.js';
import { speakersOf } from './speakers.js';
import { talks, type ConferenceRow, type TalkRow } from './tables.js';

const ofTalk = ({ accountId }: Scope, talkId: string) =>
  and(eq(publishedPlaces.accountId, accountId), eq(publishedPlaces.talkId, talkId));

/** Call it under the conference's lock, after anything that may have moved a talk or published the schedule. */
export async function noteScheduleChanges(scope: Scope, conference: ConferenceRow, onlyTalkId?: string) {
  if (!conference.schedulePublished) return;
  const { db, accountId } = scope;
  const rows = await db
    .select({ talkId: talks.id, slot: slots, trackName: tracks.name, published: publishedPlaces })
    .from(talks)
    .leftJoin(slots, eq(slots.talkId, talks.id))
    .leftJoin(tracks, eq(tracks.id, slots.trackId))
    .leftJoin(publishedPlaces, eq(publishedPlaces.talkId, talks.id))
    .where(and(eq(talks.conferenceId, conference.id), filter.equal(talks.id, onlyTalkId)));

  const now = new Date();
  const newcomers = [];
  for (const { talkId, slot, trackName, published } of rows) {
    const latest: Place | null = slot && {
      startsAt: slot.startsAt.toISOString(),
      endsAt: slot.endsAt.toISOString(),
      trackId: slot.trackId,
      trackName: trackName ?? '',
    };
    if (latest && !published) newcomers.push({ accountId, talkId, told: latest, latest });
    if (!published || isSamePlace(published.latest, latest)) continue;
    // Correcting an old schedule moves hundreds of talks, and none of them needs a run.
    if (!published.dueAt && areAllPast([published.told, latest], now)) {
      await db.update(publishedPlaces).set({ told: latest, latest }).where(ofTalk(scope, talkId));
      continue;
    }
    const firstEditAt = published.firstEditAt ?? now;
    const dueAt = announcementTime(firstEditAt, now, conference.scheduleQuietSeconds);
    await db.update(publishedPlaces).set({ latest, firstEditAt, dueAt }).where(ofTalk(scope, talkId));
    await wakeScheduleChange(scope, talkId);
  }
  await insertAll(db, publishedPlaces, newcomers);
}

/** For a schedule that goes back to being a draft. Publishing it finds again what people have not heard of. */
export async function shelveScheduleChanges(scope: Scope, conferenceId: string): Promise<void> {
  const itsTalks = scope.db.select({ id: talks.id }).from(talks).where(eq(talks.conferenceId, conferenceId));
  const shelved = await scope.db
    .update(publishedPlaces)
    .set({ latest: sql`${publishedPlaces.told}`, firstEditAt: null, dueAt: null })
    .where(and(inArray(publishedPlaces.talkId, itsTalks), isNotNull(publishedPlaces.dueAt)))
    .returning({ talkId: publishedPlaces.talkId });
  for (const { talkId } of shelved) await wakeScheduleChange(scope, talkId);
}

export function wakeScheduleChange(scope: Scope, talkId: string): Promise<void> {
  return enqueue(scope, signalCommand(scheduleChangeContract, { accountId: scope.accountId, id: talkId }, 'check'));
}

export async function findAnnouncementTime(scope: Scope, talkId: string): Promise<Date | null> {
  const [place] = await scope.db
    .select({ dueAt: publishedPlaces.dueAt })
    .from(publishedPlaces)
    .where(ofTalk(scope, talkId));
  return place?.dueAt ?? null;
}

/** Ends a burst without a word. Gives its places, if there was one. */
export async function closeBurst(scope: Scope, talkId: string) {
  const [burst] = await scope.db
    .select()
    .from(publishedPlaces)
    .where(and(ofTalk(scope, talkId), isNotNull(publishedPlaces.dueAt)));
  if (burst)
    await scope.db
      .update(publishedPlaces)
      .set({ told: burst.latest, firstEditAt: null, dueAt: null })
      .where(ofTalk(scope, talkId));
  return burst;
}

/** Tells the speakers and followers. Gives how many they are. */
export async function announceScheduleChange(
  scope: Scope,
  { talk, conference }: { talk: TalkRow; conference: ConferenceRow },
  now: Date,
): Promise<number> {
  const burst = await closeBurst(scope, talk.id);
  const change = burst && changeBetween(burst.told, burst.latest, { isStillAccepted: talk.state === 'accepted', now });
  if (!change) return 0;
  const speakers = (await speakersOf(scope, talk.id)).flatMap(({ userId }) => userId ?? []);
  const userIds = [...new Set([...speakers, ...(await followersOf(scope, talk.id))])];
  const facts = { conferenceId: conference.id, changeType: change.changeType, recipients: userIds.length };
  await recordEvent(scope, 'talk.scheduleChanged', talk.id, facts);
  if (userIds.length > 0)
    await postScheduleChange(
      scope,
      { kind: 'specificUsers', userIds },
      { ...change, sessionTitle: talk.title, timeZone: conference.timeZone, reason: null, customMessage: null },
      { conferenceId: conference.id, sessionId: talk.id },
    );
  return userIds.length;
}

export function listOverdueScheduleChanges(db: Queryable): Promise<EntityRef[]> {
  const { accountId, talkId: id, dueAt } = publishedPlaces;
  return db
    .select({ accountId, id })
    .from(publishedPlaces)
    .where(lt(dueAt, sql`now()`));
}
