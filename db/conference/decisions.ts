// The one place where a talk changes state.
import { and, desc, eq, isNotNull, isNull, or, sql } from 'drizzle-orm';
import { noticeOf, requireOpenOffer } from '../../domain/conference/offer.js';
import { freesPlace, requireTransition, type Decision, type TalkState } from '../../domain/conference/talk.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { wallClockOf } from '../../domain/engine/zoned-time.js';
import type { Queryable, Scope } from '../database.js';
import { recordEvent } from '../events/event-log.js';
import { filter } from '../pagination.js';
import { wakeDecision } from './decision-run.js';
import { unassignTalk } from './slots.js';
import { talks, type ConferenceRow } from './tables.js';
import { AVERAGE_RATING } from './talk-search.js';
import { setOnTalk, type LockedTalk } from './talks.js';

/** Asking for the state that it has changes nothing, so two who decide alike cause one mail. */
export async function changeTalkState(scope: Scope, { talk, conference }: LockedTalk, to: TalkState): Promise<void> {
  const { id, state: from } = talk;
  if (to === from) return;
  requireTransition(from, to);
  const now = new Date();
  const changed = await setOnTalk(scope, id, {
    state: to,
    heldState: null,
    owedNotice: noticeOf(from, to, talk.owedNotice),
    owesPlace: conference.offerWaitingList && freesPlace(from, to),
    updatedAt: now,
    ...((to === 'pending' || to === 'submitted') && { acceptanceDeadline: null, respondedAt: null }),
    ...((to === 'accepted' || to === 'declined') && { respondedAt: now }),
  });
  await recordEvent(scope, 'talk.stateChanged', id, { conferenceId: conference.id, from, to });
  if (from === 'accepted') await unassignTalk(scope, conference, id);
  if (from === 'pending' || changed.owedNotice || changed.owesPlace) await wakeDecision(scope, id);
}

/** The same answer twice changes nothing. */
export async function answerOffer(scope: Scope, locked: LockedTalk, accept: boolean): Promise<void> {
  const to = accept ? 'accepted' : 'declined';
  if (locked.talk.state !== to) requireOpenOffer(locked.talk, new Date());
  await changeTalkState(scope, locked, to);
}

/** Null takes it back. Its event does not say which way it went, since a speaker may be able to read that. */
export async function holdDecision(scope: Scope, { talk }: LockedTalk, decision: Decision | null): Promise<void> {
  if (decision === talk.heldState) return;
  if (decision) requireTransition(talk.state, decision);
  await setOnTalk(scope, talk.id, { heldState: decision });
  await recordEvent(scope, 'talk.decisionHeld', talk.id, { conferenceId: talk.conferenceId });
}

/** Call it under the conference's lock. */
export async function releaseDecisions(
  scope: Scope,
  conference: ConferenceRow,
  only: { talkIds?: string[]; states?: Decision[] },
) {
  const held = await scope.db
    .select()
    .from(talks)
    .where(
      and(
        eq(talks.conferenceId, conference.id),
        isNotNull(talks.heldState),
        filter.oneOf(talks.id, only.talkIds),
        filter.oneOf(talks.heldState, only.states),
      ),
    );
  const released: Record<Decision, number> = { pending: 0, waitingList: 0, rejected: 0 };
  for (const talk of held) {
    const decision = talk.heldState as Decision;
    await changeTalkState(scope, { talk, conference }, decision);
    released[decision]++;
  }
  if (held.length > 0) await recordEvent(scope, 'conference.decisionsReleased', conference.id, released);
  return released;
}

export async function moveDeadline(scope: Scope, { talk }: LockedTalk, acceptanceDeadline: Date): Promise<void> {
  await setOnTalk(scope, talk.id, { acceptanceDeadline, updatedAt: new Date() });
  await recordEvent(scope, 'talk.updated', talk.id, { fields: ['acceptanceDeadline'] });
  await wakeDecision(scope, talk.id);
}

/** Offers the place that this talk gave up to the best on the waiting list. Says whether there was one. */
export async function passPlaceOn(scope: Scope, { talk, conference }: LockedTalk, now: Date): Promise<boolean> {
  if (!talk.owesPlace) return false;
  await setOnTalk(scope, talk.id, { owesPlace: false });
  if (wallClockOf(now, conference.timeZone).date > conference.endDate) return false;
  const [next] = await scope.db
    .select()
    .from(talks)
    .where(and(eq(talks.conferenceId, conference.id), eq(talks.state, 'waitingList'), isNull(talks.heldState)))
    .orderBy(sql`${talks.waitingListRank} nulls last`, desc(AVERAGE_RATING), talks.createdAt, talks.id)
    .limit(1);
  if (next) await changeTalkState(scope, { talk: next, conference }, 'pending');
  return next !== undefined;
}

const needsRun = or(eq(talks.state, 'pending'), isNotNull(talks.owedNotice), eq(talks.owesPlace, true));

/** Across accounts, for the sweep. */
export function listOpenDecisions(db: Queryable): Promise<EntityRef[]> {
  return db.select({ accountId: talks.accountId, id: talks.id }).from(talks).where(needsRun);
}

export async function isDecisionOpen({ db }: Scope, id: string): Promise<boolean> {
  return (await db.$count(talks, and(eq(talks.id, id), needsRun))) > 0;
}

/** After a change to the conference's reminders. */
export async function wakeOffers(scope: Scope, conferenceId: string): Promise<void> {
  const offers = await scope.db
    .select({ id: talks.id })
    .from(talks)
    .where(and(eq(talks.conferenceId, conferenceId), eq(talks.state, 'pending')));
  for (const { id } of offers) await wakeDecision(scope, id);
}
