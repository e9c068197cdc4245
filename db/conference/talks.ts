import { and, eq, gt, max } from 'drizzle-orm';
import { notFound } from '../../domain/engine/problem.js';
import { newId, ownRow } from '../columns.js';
import { theRow, type Scope } from '../database.js';
import { discardFiles } from '../engine/discarded-files.js';
import { recordEvent, recordUpdate } from '../events/event-log.js';
import { hashOf, newToken } from '../opaque-tokens.js';
import { findConference } from './conferences.js';
import { announceScheduleChange } from './schedule-changes.js';
import { talks, type ConferenceRow, type Slides, type TalkRow } from './tables.js';

const INVITATION_MS = 14 * 86_400_000;

export type TalkContent = Pick<
  typeof talks.$inferInsert,
  'title' | 'subtitle' | 'shortSummary' | 'longDescription' | 'topic' | 'format' | 'language'
>;

export async function highestTalkNumber({ db }: Scope, conferenceId: string): Promise<number> {
  const highest = await db
    .select({ number: max(talks.number) })
    .from(talks)
    .where(eq(talks.conferenceId, conferenceId));
  return theRow(highest).number ?? 0;
}

/** Call it under the conference's lock. */
export async function createTalk(scope: Scope, conferenceId: string, content: TalkContent): Promise<TalkRow> {
  const id = newId();
  const names = { id, guid: id, number: (await highestTalkNumber(scope, conferenceId)) + 1 };
  const values = { ...content, ...names, accountId: scope.accountId, conferenceId, state: 'submitted' as const };
  const talk = theRow(await scope.db.insert(talks).values(values).returning());
  await recordEvent(scope, 'talk.submitted', id, { conferenceId });
  return talk;
}

export async function findTalk(scope: Scope, id: string): Promise<TalkRow | undefined> {
  const [talk] = await scope.db
    .select()
    .from(talks)
    .where(ownRow(scope, talks, id));
  return talk;
}

/** A talk that nothing else can change until the transaction ends. */
export interface LockedTalk {
  talk: TalkRow;
  conference: ConferenceRow;
}

export async function lockTalkIfThere(scope: Scope, id: string): Promise<LockedTalk | undefined> {
  const seen = await findTalk(scope, id);
  const conference = seen && (await findConference(scope, seen.conferenceId, { lock: true }));
  const talk = conference && (await findTalk(scope, id));
  return talk && { talk, conference };
}

export const lockTalk = async (scope: Scope, id: string) => (await lockTalkIfThere(scope, id)) ?? notFound('talk');

export async function setOnTalk({ db }: Scope, id: string, values: Partial<TalkRow>): Promise<TalkRow> {
  return theRow(await db.update(talks).set(values).where(eq(talks.id, id)).returning());
}

export async function editTalk(scope: Scope, id: string, changes: Partial<TalkContent>): Promise<void> {
  await setOnTalk(scope, id, { ...changes, updatedAt: new Date() });
  await recordUpdate(scope, 'talk.updated', id, changes);
}

export async function replaceSlides(scope: Scope, talk: TalkRow, slides: Slides | null): Promise<void> {
  if (!talk.slides && !slides) return;
  await setOnTalk(scope, talk.id, { slides, updatedAt: new Date() });
  await discardFiles(scope, talk.slides ? [talk.slides.key] : []);
  await recordEvent(scope, slides ? 'talk.slidesUploaded' : 'talk.slidesRemoved', talk.id, {
    conferenceId: talk.conferenceId,
  });
}

export async function deleteTalk(scope: Scope, locked: LockedTalk): Promise<void> {
  const { id, slides, conferenceId } = locked.talk;
  // Its followers go with it, so they are told now.
  await announceScheduleChange(scope, locked, new Date());
  await discardFiles(scope, slides ? [slides.key] : []);
  await scope.db.delete(talks).where(eq(talks.id, id));
  await recordEvent(scope, 'talk.deleted', id, { conferenceId });
}

/** It takes the place of the talk's earlier one. */
export async function renewInvitation(scope: Scope, id: string): Promise<{ token: string; expiresAt: Date }> {
  const [token, expiresAt] = [newToken('cbi'), new Date(Date.now() + INVITATION_MS)];
  await setOnTalk(scope, id, { invitationHash: hashOf(token), invitationExpiresAt: expiresAt });
  return { token, expiresAt };
}

export async function findInvitingTalk({ db, accountId }: Scope, token: string): Promise<TalkRow | undefined> {
  const isValid = and(eq(talks.invitationHash, hashOf(token)), gt(talks.invitationExpiresAt, new Date()));
  const [talk] = await db
    .select()
    .from(talks)
    .where(and(eq(talks.accountId, accountId), isValid));
  return talk;
}
