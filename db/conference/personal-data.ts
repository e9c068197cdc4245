import { and, eq } from 'drizzle-orm';
import type { Scope } from '../database.js';
import { changeTalkState } from './decisions.js';
import { talkFollowers } from './schedule-tables.js';
import { isSpokenBy, speakersOf } from './speakers.js';
import { ratings, talks } from './tables.js';
import { deleteTalk, lockTalkIfThere, replaceSlides } from './talks.js';

function talksOf({ db, accountId }: Scope, userId: string) {
  const { id, title, shortSummary, longDescription, state, createdAt } = talks;
  return db
    .select({ id, title, shortSummary, longDescription, state, createdAt })
    .from(talks)
    .where(and(eq(talks.accountId, accountId), isSpokenBy(userId)))
    .orderBy(talks.conferenceId, id);
}

const givenBy = ({ accountId }: Scope, userId: string) =>
  and(eq(ratings.accountId, accountId), eq(ratings.reviewerId, userId));

export async function readConferenceData(scope: Scope, userId: string) {
  const followed = await scope.db.select().from(talkFollowers).where(eq(talkFollowers.userId, userId));
  return {
    talks: await talksOf(scope, userId),
    ratings: await scope.db.select().from(ratings).where(givenBy(scope, userId)),
    followedTalkIds: followed.map(({ talkId }) => talkId),
  };
}

/**
 * Call it before the user is deleted, which takes their name off every talk. One that was theirs alone goes too, unless
 * it is part of a programme. An open offer is withdrawn and stays, so that its place can be passed on.
 */
export async function eraseConferenceData(scope: Scope, userId: string): Promise<void> {
  for (const { id } of await talksOf(scope, userId)) {
    const locked = await lockTalkIfThere(scope, id);
    if (!locked || (await speakersOf(scope, id)).length > 1) continue;
    const { state } = locked.talk;
    if (state === 'pending') await changeTalkState(scope, locked, 'withdrawn');
    if (state === 'pending' || state === 'accepted') await replaceSlides(scope, locked.talk, null);
    else await deleteTalk(scope, locked);
  }
  await scope.db.delete(ratings).where(givenBy(scope, userId));
}
