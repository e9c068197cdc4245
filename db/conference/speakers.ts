import { and, eq, sql } from 'drizzle-orm';
import { MAX_SPEAKERS } from '../../domain/conference/talk.js';
import { notFound, Problem } from '../../domain/engine/problem.js';
import { groupedBy } from '../../domain/engine/grouping.js';
import { isAnyOf, newId } from '../columns.js';
import type { Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { users } from '../identity/tables.js';
import { bookSpeakersOf } from './bookings.js';
import { ratings, talks, talkSpeakers, type TalkRow } from './tables.js';

export type Speaker = Awaited<ReturnType<typeof listSpeakers>>[number];

function listSpeakers({ db }: Scope, talkIds: string[]) {
  const { talkId, personId, userId, position } = talkSpeakers;
  return db
    .select({
      talkId,
      id: personId,
      userId,
      position,
      fullName: sql<string | null>`coalesce(${users.fullName}, ${talkSpeakers.name})`,
      bio: sql<string | null>`coalesce(${users.description}, ${talkSpeakers.bio})`,
      email: users.email,
    })
    .from(talkSpeakers)
    .leftJoin(users, eq(users.id, userId))
    .where(isAnyOf(talkId, talkIds))
    .orderBy(position);
}

/** By talk, with the one who submitted it first. */
export async function readSpeakers(scope: Scope, talkIds: string[]): Promise<Map<string, Speaker[]>> {
  return groupedBy(await listSpeakers(scope, talkIds), ({ talkId }) => talkId);
}

export const speakersOf = async (scope: Scope, talkId: string) => listSpeakers(scope, [talkId]);

/** Call it under the conference's lock. Adding a user twice changes nothing. */
export async function addSpeaker(scope: Scope, talk: TalkRow, person: { userId: string } | { name: string }) {
  const { db, accountId } = scope;
  const personId = 'userId' in person ? person.userId : newId();
  const present = await speakersOf(scope, talk.id);
  if (present.some(({ id }) => id === personId)) return;
  if (present.length >= MAX_SPEAKERS)
    throw new Problem('conflict', 'tooManySpeakers', `A talk has at most ${MAX_SPEAKERS} speakers.`);

  const position = (present.at(-1)?.position ?? -1) + 1;
  await db.insert(talkSpeakers).values({ ...person, accountId, talkId: talk.id, personId, position });
  await db.delete(ratings).where(and(eq(ratings.talkId, talk.id), eq(ratings.reviewerId, personId)));
  await bookSpeakersOf(scope, talk.id, personId);
  if (position > 0) await recordEvent(scope, 'talk.speakerAdded', talk.id, { conferenceId: talk.conferenceId });
}

export async function removeSpeaker(scope: Scope, talk: TalkRow, personId: string): Promise<void> {
  const theirRow = and(eq(talkSpeakers.talkId, talk.id), eq(talkSpeakers.personId, personId));
  if ((await scope.db.delete(talkSpeakers).where(theirRow)).count === 0) notFound('speaker of that talk');
  // Or they could come back by the same link.
  await scope.db.update(talks).set({ invitationHash: null }).where(eq(talks.id, talk.id));
  await recordEvent(scope, 'talk.speakerRemoved', talk.id, { conferenceId: talk.conferenceId });
}

/** For a query on `talks`. */
export const isSpokenBy = (userId: string) =>
  sql`exists (select from talk_speakers own where own.talk_id = talks.id and own.user_id = ${userId})`;
